import { ConfirmDialog, Menu, MenuItem, Notice } from '@codex-fleet/ui';
import { useMutation } from '@tanstack/react-query';
import { Circle, CircleCheck, CircleDot } from 'lucide-react';
import { useState } from 'react';
import { useNavigate } from 'react-router';
import { FailureDialog } from '../../shared/failure-dialog';
import { threadLink } from '../../shared/format';
import { gateway } from '../../shared/gateway';
import { refreshThreads } from '../../shared/queries';
import type { Turn } from './conversation';
import styles from './transcript.module.css';

const STEPS = {
  completed: <CircleCheck aria-label="Done" role="img" />,
  inProgress: <CircleDot aria-label="Under way" role="img" />,
  pending: <Circle aria-label="To do" role="img" />,
};

export interface TurnEndProps {
  threadId: string;
  turn: Turn;
  number: number;
  laterTurns: number;
  canRun: boolean;
  isWaiting: boolean;
}

function TurnMenu({ threadId, turn: { id: turn_id }, number, laterTurns }: TurnEndProps) {
  const navigate = useNavigate();
  const [isAsking, setAsking] = useState(false);
  const fork = useMutation({
    mutationFn: () => gateway.threads.fork(threadId, { turn_id }),
    onSuccess: ({ new_thread_id }) => navigate(threadLink(new_thread_id)),
    onSettled: refreshThreads,
  });
  const rollBack = useMutation({
    mutationFn: () => gateway.threads.rollback(threadId, { turn_id }),
    onSuccess: () => setAsking(false),
  });
  return (
    <>
      <Menu label={`Actions for turn ${number}`}>
        <MenuItem onClick={() => fork.mutate()}>Fork from here</MenuItem>
        {laterTurns > 0 && (
          <MenuItem danger onClick={() => setAsking(true)}>
            Roll back to here…
          </MenuItem>
        )}
      </Menu>
      {fork.error && <FailureDialog error={fork.error} onClose={fork.reset} />}
      {isAsking && (
        <ConfirmDialog
          title="Roll back to here?"
          action="Roll back"
          progress={rollBack}
          onConfirm={() => rollBack.mutate()}
          onClose={() => setAsking(false)}
        >
          This drops {laterTurns === 1 ? 'the later turn' : `the ${laterTurns} later turns`} from the thread. Changes to
          files are not undone.
        </ConfirmDialog>
      )}
    </>
  );
}

/** What follows a turn's items: its plan, input that is still waiting, and how it stands. */
export function TurnEnd(props: TurnEndProps) {
  const { turn, canRun, isWaiting } = props;
  const isRunning = turn.status === 'in_progress';
  return (
    <div className={styles.end}>
      {turn.plan && (
        <ol className={styles.steps} aria-label="Plan">
          {turn.plan.map(({ step, status }, index) => (
            <li key={index} data-status={status}>
              {STEPS[status]}
              {step}
            </li>
          ))}
        </ol>
      )}
      {isRunning &&
        turn.steers.map((text, index) => (
          <div key={index} className={styles.said} data-waiting>
            <p>{text}</p>
            <span className={styles.aside}>Codex reads this after its current step</span>
          </div>
        ))}
      {turn.warning && isRunning && <Notice tone="warning">{turn.warning}</Notice>}
      {turn.status === 'failed' && <Notice tone="danger">{turn.error ?? 'The turn failed.'}</Notice>}
      <div className={styles.turnStatus}>
        {isRunning ? (
          <span className={styles.working}>{isWaiting ? 'Waiting for you' : 'Working…'}</span>
        ) : (
          canRun && <TurnMenu {...props} />
        )}
        {turn.status === 'interrupted' && <span className={styles.aside}>Stopped</span>}
        {turn.status === 'unfinished' && (
          <span className={styles.aside}>Not finished. A terminal may still be running it.</span>
        )}
      </div>
    </div>
  );
}
