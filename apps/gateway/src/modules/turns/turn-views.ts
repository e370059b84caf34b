import type { TurnOutcome, TurnSummary } from '@codex-fleet/contracts/gateway';
import { snakeKeys, type Turn, type TurnStatus } from '@codex-fleet/protocol';
import { timeOf } from '../threads/thread-views';

export const outcomeOf = (status: TurnStatus): TurnOutcome =>
  status === 'completed' ? 'success' : status === 'interrupted' ? status : 'failed';

export const turnSummaryOf = (turn: Turn): TurnSummary => ({
  turn_id: turn.id,
  status: turn.status === 'inProgress' ? 'in_progress' : outcomeOf(turn.status),
  error: snakeKeys(turn.error),
  started_at: turn.startedAt === null ? null : timeOf(turn.startedAt),
  completed_at: turn.completedAt === null ? null : timeOf(turn.completedAt),
  items: snakeKeys(turn.items),
});
