import { CodexClientError, type ThreadDetails, type TokenUsage } from '@codex-fleet/client';
import { Button, ErrorNotice, Notice, Placeholder } from '@codex-fleet/ui';
import { useMutation, useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useRef } from 'react';
import { Requests } from '../features/approvals/requests';
import { Composer } from '../features/composer/composer';
import { Transcript } from '../features/conversation/transcript';
import { useConversation } from '../features/conversation/use-conversation';
import { MemoryButton } from '../features/memory/memory-button';
import { ThreadMenu } from '../features/threads/thread-menu';
import { changeDraft, readDraft } from '../shared/drafts';
import { baseName, titleOf } from '../shared/format';
import { gateway } from '../shared/gateway';
import { refreshThreads, threadQuery } from '../shared/queries';
import styles from './app.module.css';
import { PageHeader } from './page-header';

/** Codex counts cached input within `input_tokens`, so this is the total that the console shows. */
function describeUsage({ input_tokens, output_tokens, context_tokens, context_window }: TokenUsage): string {
  const context = context_window
    ? ` · ${Math.round((100 * context_tokens) / context_window)}% of the context used`
    : '';
  return `${(input_tokens + output_tokens).toLocaleString()} tokens${context}`;
}

function WhyReadOnly({ thread }: { thread: ThreadDetails }) {
  const unarchive = useMutation({
    mutationFn: () => gateway.threads.unarchive(thread.thread_id),
    onSettled: refreshThreads,
  });
  if (!thread.archived)
    return (
      <Notice tone="neutral">
        {thread.cwd} is outside the folders that the gateway may work in (WORKSPACE_ROOTS), so you can only read this
        thread.
      </Notice>
    );
  return (
    <Notice tone="neutral" action={<Button onClick={() => unarchive.mutate()}>Unarchive</Button>}>
      {unarchive.error?.message ?? 'This thread is archived.'}
    </Notice>
  );
}

function Thread({ thread, toggle }: { thread: ThreadDetails; toggle: ReactNode }) {
  const { thread_id: threadId, cwd } = thread;
  // The gateway hears nothing of a thread that it has not loaded, though a terminal may be writing to it.
  const { conversation, isConnected, error } = useConversation(
    threadId,
    thread.status === 'not_loaded' ? thread.updated_at : '',
  );
  const transcript = useRef<{ jumpToEnd: () => void }>(null);
  const canRun = thread.in_workspace && !thread.archived;
  const { turns = [], approvals = [], usage } = conversation ?? {};
  const isRunning = turns.at(-1)?.status === 'in_progress';
  const unread = isRunning ? '' : (turns.at(-1)?.steers.join('\n\n') ?? '');
  // Codex drops what it had not read when the turn ended. Every tab hears of that, and one puts it back.
  useEffect(() => {
    const { text } = readDraft(threadId);
    if (!text.includes(unread)) changeDraft(threadId, { text: `${unread}\n\n${text}`.trimEnd() });
  }, [threadId, unread]);
  const detail = [baseName(cwd), ...(usage ? [describeUsage(usage)] : [])].join(' · ');

  return (
    <>
      <PageHeader toggle={toggle} title={titleOf(thread)} detail={detail} needsAttention={approvals.length > 0}>
        {thread.in_workspace && <MemoryButton cwd={cwd} />}
        <ThreadMenu thread={thread} />
      </PageHeader>
      {conversation ? (
        <Transcript ref={transcript} threadId={threadId} cwd={cwd} canRun={canRun} conversation={conversation} />
      ) : (
        <Placeholder>Loading the thread…</Placeholder>
      )}
      <div className={styles.dock}>
        <p className={styles.unseen} role="status">
          {isRunning ? 'Codex is working' : 'Codex is ready'}
        </p>
        <ErrorNotice error={error} />
        {!isConnected && !error && <Notice tone="warning">The connection is lost. Trying again…</Notice>}
        <Requests threadId={threadId} cwd={cwd} requests={approvals} />
        {canRun ? (
          <Composer
            thread={thread}
            isRunning={isRunning}
            openRequests={approvals.length}
            onSent={() => transcript.current?.jumpToEnd()}
          />
        ) : (
          <WhyReadOnly thread={thread} />
        )}
      </div>
    </>
  );
}

export function ThreadPage({ threadId, toggle }: { threadId: string; toggle: ReactNode }) {
  const { data: thread, error } = useQuery({ ...threadQuery(threadId), refetchInterval: 5000 });
  const isGone = error instanceof CodexClientError && error.code === 'THREAD_NOT_FOUND';
  if (thread && !isGone) return <Thread thread={thread} toggle={toggle} />;
  return (
    <>
      <PageHeader toggle={toggle} title="Thread" />
      <Placeholder>{error?.message ?? 'Loading the thread…'}</Placeholder>
    </>
  );
}
