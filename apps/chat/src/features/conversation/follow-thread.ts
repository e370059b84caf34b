import { CodexClientError } from '@codex-fleet/client';
import { gateway } from '../../shared/gateway';
import { refreshThreads } from '../../shared/queries';
import { apply, type Conversation, type Turn, turnOf, withHistory } from './conversation';

/** After these the history is another one. */
const OUTDATES_HISTORY = ['stream/reset', 'thread/reverted'];
const OUTDATES_LISTS =
  /^(thread\/(archived|unarchived|deleted|reverted|name\/updated|status\/changed)|turn\/completed)$/;

/** What outlasts a connection. */
export interface Following {
  conversation?: Conversation;
  lastEventId?: string;
}

interface Callbacks {
  signal: AbortSignal;
  onChange: () => void;
  onConnectionChange: (isConnected: boolean) => void;
}

async function readHistory(threadId: string, known: Turn[] = []): Promise<Turn[]> {
  const turns = [];
  for (let cursor: string | null | undefined; cursor !== null;) {
    const page = await gateway.threads.listTurns(threadId, { items_view: 'full', cursor });
    turns.push(...page.data.map(turnOf));
    cursor = page.next_cursor;
  }
  return withHistory(known, turns);
}

/** Keeps `following` up to date until the signal. It takes its place in the stream before it reads the history, so nothing falls between. */
export async function followThread(threadId: string, following: Following, callbacks: Callbacks): Promise<void> {
  const { signal, onChange, onConnectionChange } = callbacks;
  const show = (conversation: Conversation, lastEventId: string | undefined) => {
    signal.throwIfAborted();
    Object.assign(following, { conversation, lastEventId });
    onChange();
    return conversation;
  };

  let { conversation } = following;
  if (!conversation || !following.lastEventId) {
    const { last_event_id, token_usage: usage } = await gateway.threads.read(threadId);
    conversation = show(
      { turns: await readHistory(threadId, conversation?.turns), approvals: [], usage },
      last_event_id,
    );
  }
  const options = { signal, onConnectionChange, lastEventId: following.lastEventId };
  for await (const heard of gateway.threads.streamEvents(threadId, options)) {
    if (OUTDATES_LISTS.test(heard.event)) refreshThreads();
    const approvals: Conversation['approvals'] = heard.event === 'stream/reset' ? [] : conversation.approvals;
    const next = OUTDATES_HISTORY.includes(heard.event)
      ? { ...conversation, approvals, turns: await readHistory(threadId, conversation.turns) }
      : apply(conversation, heard);
    conversation = show(next, heard.id ?? following.lastEventId);
  }
}

/** Asking again will not help. */
export const isFinal = (error: unknown): boolean => error instanceof CodexClientError && error.status < 500;
