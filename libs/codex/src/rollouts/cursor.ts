import { objectOf, textOf } from '@codex-fleet/util/json';
import type { RolloutFile } from './files';
import type { SeenTotal } from './running-totals';
import { toCounts } from './token-counts';

export interface Turn {
  id?: string;
  model?: string;
  cwd?: string;
}

/** All that is needed to go on reading a rollout later. */
export interface RolloutCursor {
  offset: number;
  /** The file was compressed, of this size, and has been read to its end. */
  compressedSize?: number;
  /** By the thread's latest settings, where null is the standard tier. Undefined while it has named none. */
  serviceTier?: string | null;
  threadId?: string;
  /** Of the latest turn. */
  model?: string;
  /** Those that have not ended, oldest first. */
  turns?: Turn[];
  /** `expected`: by the version that began the file. `seen`: it has had a record. */
  records?: 'expected' | 'seen';
  totals?: SeenTotal[];
  /** In this turn: the model has said something, a total has been written, or a record has. */
  progress?: 'answered' | 'totalled' | 'recorded';
  isAfterCompaction?: boolean;
  /** While a fork's copy of its parent's history is being read, the time of the last line that belongs to it. */
  replayedAt?: number;
  /** And the parent's totals that may still come, if its file was there to read. */
  inherited?: number[];
}

const listOf = <Item>(saved: unknown, restore: (item: unknown) => Item): Item[] | undefined =>
  Array.isArray(saved) ? saved.map(restore) : undefined;
const numberOf = (saved: unknown): number | undefined => (typeof saved === 'number' ? saved : undefined);

function restoreTurn(saved: unknown): Turn {
  const { id, model, cwd } = objectOf(saved);
  return { id: textOf(id), model: textOf(model), cwd: textOf(cwd) };
}

function restoreTotal(saved: unknown): SeenTotal {
  const { input, cached, cacheWrite, output, reasoning, isExtended } = objectOf(saved);
  const counts = toCounts({
    input_tokens: input,
    cached_input_tokens: cached,
    cache_write_input_tokens: cacheWrite,
    output_tokens: output,
    reasoning_output_tokens: reasoning,
  });
  return { ...counts, isExtended: isExtended === true || undefined };
}

/** Whether a saved cursor has reached the file's end. */
export function isAtEndOf(saved: unknown, { size, isCompressed }: RolloutFile): boolean {
  const { offset = 0, compressedSize } = objectOf(saved);
  return size === (isCompressed ? compressedSize : offset);
}

/** What was saved of a cursor, or the start if that is damaged or the file has been rewritten since. */
export function restoreCursor(saved: unknown, textSize: number): RolloutCursor {
  const fields = objectOf(saved);
  const { offset } = fields;
  if (typeof offset !== 'number' || !Number.isInteger(offset) || offset < 0 || offset > textSize) return { offset: 0 };
  // A gateway of version 0.1.0 may share the state. Its cursors lack what the next lines need.
  if ('hasRecords' in fields || 'total' in fields) return { offset: 0 };
  return {
    offset,
    serviceTier: fields.serviceTier === null ? null : textOf(fields.serviceTier),
    threadId: textOf(fields.threadId),
    model: textOf(fields.model),
    turns: listOf(fields.turns, restoreTurn),
    records: (['expected', 'seen'] as const).find((name) => name === fields.records),
    totals: listOf(fields.totals, restoreTotal),
    progress: (['answered', 'totalled', 'recorded'] as const).find((name) => name === fields.progress),
    isAfterCompaction: fields.isAfterCompaction === true || undefined,
    replayedAt: numberOf(fields.replayedAt),
    inherited: listOf(fields.inherited, Number),
  };
}
