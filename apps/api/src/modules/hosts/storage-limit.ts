import { ApiError } from '@codex-fleet/backend/api-error';
import { STORAGE_LIMIT } from '@codex-fleet/contracts';

export const MIB = 1024 * 1024;

/** A 413, because every released `cdx` then says so once, goes on with its other prompts and does not send it again. */
export class StorageLimitReached extends ApiError {
  constructor(message: string) {
    super(413, message, { details: { code: STORAGE_LIMIT } });
  }
}

export interface Amount {
  count: number;
  bytes: number;
}

export interface StorageLimit extends Amount {
  /** In the plural. */
  things: string;
  remedy: string;
}

/** Only what grows is refused, so a host that is over a limit can still change what it has. */
export function refusalOfGrowth(limit: StorageLimit, held: Amount, added: Amount): StorageLimitReached | undefined {
  const passes = (measure: keyof Amount) => added[measure] > 0 && held[measure] + added[measure] > limit[measure];
  const refusal = (most: string, problem: string) =>
    new StorageLimitReached(`A host may store ${most} ${limit.things}, and ${problem}. ${limit.remedy}`);

  if (passes('count')) return refusal(String(limit.count), `this one has ${held.count}`);
  if (passes('bytes')) return refusal(`${limit.bytes / MIB} MiB of`, 'this one would then have more');
  return undefined;
}
