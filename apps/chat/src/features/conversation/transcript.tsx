import { Button, Placeholder } from '@codex-fleet/ui';
import { ArrowDown } from 'lucide-react';
import { type Ref, useImperativeHandle, useMemo } from 'react';
import { Virtualizer } from 'virtua';
import type { Conversation, Entry, Turn } from './conversation';
import { EntryView } from './entry-view';
import styles from './transcript.module.css';
import { TurnEnd } from './turn-end';
import { useStickToEnd } from './use-stick-to-end';

/** With no entry, it is the end of its turn. */
interface Row {
  turn: Turn;
  index: number;
  entry?: Entry;
}

interface TranscriptProps {
  ref: Ref<{ jumpToEnd: () => void }>;
  threadId: string;
  cwd: string;
  canRun: boolean;
  conversation: Conversation;
}

/** Only the rows near the viewport exist, so a long thread costs no more to show than a short one. */
export function Transcript({ ref, threadId, cwd, canRun, conversation: { turns, approvals } }: TranscriptProps) {
  const { viewport, isStuck, jumpToEnd } = useStickToEnd();
  useImperativeHandle(ref, () => ({ jumpToEnd }));
  const rows = useMemo(
    () =>
      turns.flatMap((turn, index): Row[] => [
        ...turn.entries.map((entry) => ({ turn, index, entry })),
        { turn, index },
      ]),
    [turns],
  );

  const render = ({ turn, index, entry }: Row) => (
    <div key={`${turn.id} ${entry?.item.id ?? ''}`} className={styles.row} data-type={entry?.item.type}>
      {entry ? (
        <EntryView
          entry={entry}
          cwd={cwd}
          isRunning={turn.status === 'in_progress' && !approvals.some(({ data }) => data.item_id === entry.item.id)}
        />
      ) : (
        <TurnEnd
          threadId={threadId}
          turn={turn}
          number={index + 1}
          laterTurns={turns.length - index - 1}
          canRun={canRun}
          isWaiting={approvals.length > 0}
        />
      )}
    </div>
  );

  return (
    <div className={styles.frame}>
      <div ref={viewport} className={styles.viewport} role="region" aria-label="Conversation" tabIndex={0}>
        <div>
          {rows.length === 0 && <Placeholder>Nothing has been said yet.</Placeholder>}
          <Virtualizer data={rows} scrollRef={viewport} bufferSize={600}>
            {render}
          </Virtualizer>
        </div>
      </div>
      {!isStuck && (
        <div className={styles.jump}>
          <Button aria-label="Go to the end" onClick={jumpToEnd}>
            <ArrowDown />
          </Button>
        </div>
      )}
    </div>
  );
}
