import type { Item } from '@codex-fleet/client';
import { commandOf } from '@codex-fleet/contracts/gateway';
import { CodeBlock } from '@codex-fleet/ui';
import { Lightbulb, Terminal, Wrench } from 'lucide-react';
import { memo, useLayoutEffect, useRef } from 'react';
import { FileChanges } from '../../shared/file-changes';
import { Fold } from '../../shared/fold';
import type { Entry } from './conversation';
import { Markdown } from './markdown';
import styles from './transcript.module.css';
import { UserMessage } from './user-message';

/** Colours and cursor movements, which mean nothing outside a terminal. */
const ESCAPES = /\p{Cc}\[[\d;?]*[a-z]/giu;
const NEAR_THE_END = 40;

function Output({ text }: { text: string }) {
  const frame = useRef<HTMLDivElement>(null);
  const lastHeight = useRef(0);
  useLayoutEffect(() => {
    const block = frame.current?.firstElementChild;
    if (!block) return;
    if (block.scrollTop + block.clientHeight + NEAR_THE_END >= lastHeight.current) block.scrollTop = block.scrollHeight;
    lastHeight.current = block.scrollHeight;
  }, [text]);
  return (
    <div ref={frame}>
      <CodeBlock label="Output" text={text.replace(ESCAPES, '')} />
    </div>
  );
}

function Command({ item, isLive }: { item: Extract<Item, { type: 'commandExecution' }>; isLive: boolean }) {
  const { id, status, exit_code, aggregated_output: output } = item;
  const command = commandOf(item);
  const ending = exit_code ? `exit ${exit_code}` : status === 'declined' || status === 'failed' ? status : undefined;
  return (
    <Fold
      id={id}
      icon={<Terminal />}
      title={<code>{command}</code>}
      note={isLive ? 'running' : ending}
      startsOpen={isLive && Boolean(output)}
    >
      <Output text={`$ ${command}\n${output ?? ''}`.trimEnd()} />
    </Fold>
  );
}

function titleOf(item: Item): string {
  if (item.type === 'mcpToolCall') return `${item.server}: ${item.tool}`;
  if (item.type === 'webSearch') return `Search the web: ${item.query}`;
  if (item.type === 'subAgentActivity') return `Sub-agent ${item.agent_path}: ${item.kind}`;
  const words = item.type.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** @param isRunning whether its turn is, and it does not wait for an approval */
export const EntryView = memo(function EntryView({
  entry,
  cwd,
  isRunning,
}: {
  entry: Entry;
  cwd: string;
  isRunning: boolean;
}) {
  const { item, isDone } = entry;
  const isLive = isRunning && !isDone;
  if (item.type === 'userMessage') return <UserMessage item={item} />;
  if (item.type === 'agentMessage') return <Markdown text={item.text} />;
  if (item.type === 'commandExecution') return <Command item={item} isLive={isLive} />;
  if (item.type === 'contextCompaction')
    return <p className={styles.aside}>Codex summarised the conversation so far.</p>;
  if (item.type === 'plan')
    return (
      <div className={styles.plan}>
        <Markdown text={item.text} />
      </div>
    );
  if (item.type === 'fileChange') {
    const state = item.status === 'declined' || item.status === 'failed' ? item.status : undefined;
    return <FileChanges id={item.id} cwd={cwd} changes={item.changes} state={state} />;
  }
  if (item.type === 'reasoning') {
    const text = [...item.summary, ...item.content].join('\n\n').trim();
    return (
      text && (
        <Fold id={item.id} icon={<Lightbulb />} title={isLive ? 'Thinking…' : 'Reasoning'}>
          <Markdown text={text} />
        </Fold>
      )
    );
  }
  const hasFailed = 'status' in item && item.status === 'failed';
  const details = item.type === 'mcpToolCall' ? { arguments: item.arguments, result: item.error ?? item.result } : item;
  return (
    <Fold
      id={item.id}
      icon={<Wrench />}
      title={titleOf(item)}
      note={isLive ? 'running' : hasFailed ? 'failed' : undefined}
    >
      <CodeBlock label="Details" text={JSON.stringify(details, null, 2)} />
    </Fold>
  );
});
