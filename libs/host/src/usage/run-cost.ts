import {
  listSessions,
  listTodaysRollouts,
  readRolloutUsage,
  restoreCursor,
  type RolloutFile,
  rolloutFinder,
} from '@codex-fleet/codex';
import { toMoney, type UsageEntryRequest } from '@codex-fleet/contracts';
import { sumOf } from '@codex-fleet/util/collections';
import type { JsonObject } from '@codex-fleet/util/json';
import { StateFile } from '../machine/state-file';
import { CachedPrices } from './cached-prices';
import { listEphemeralLogs } from './ephemeral-log';
import { realFolder, RunLog } from './run-log';
import { entryOf } from './to-usage-entry';

/** A file's time may be a little behind the clock. */
const MTIME_SLACK_MS = 50;

/** Nobody picks an old thread in the TUI, and gets an answer, sooner than this. */
const TIME_TO_RESUME_MS = 2000;

export interface RunCost {
  /** Of the responses that have a price. */
  cost: number;
  /** Cached input included. */
  tokens: number;
  responses: number;
  unpriced: number;
  threads: number;
}

interface Run {
  /** Undefined for a run that may work in any folder, as a resumed thread does. */
  cwd: string | undefined;
  mayResume: boolean;
}

function entriesSince(codexHome: string, since: number, { cwd, mayResume }: Run, cursorsBefore: () => JsonObject) {
  const isOfThisRun = ({ modifiedAt, bornAt }: RolloutFile) =>
    (mayResume || bornAt === 0 ? modifiedAt : bornAt) >= since - MTIME_SLACK_MS;
  const isAnyAge = mayResume && (cwd === undefined || Date.now() - since > TIME_TO_RESUME_MS);
  const cursors = isAnyAge ? cursorsBefore() : {};
  const rollouts = isAnyAge ? listSessions(codexHome) : listTodaysRollouts(codexHome, Date.now());
  const logs = listEphemeralLogs(codexHome).filter(({ name }) => name.startsWith(`rollout-${process.pid}-`));
  const [find, tierOfRun] = [rolloutFinder(codexHome), new RunLog(codexHome).tiers()];
  const entries = new Map<unknown, UsageEntryRequest>();
  for (const file of [...rollouts.filter(isOfThisRun), ...logs]) {
    for (const step of readRolloutUsage(file.path, restoreCursor(cursors[file.name], file.size), find)) {
      const folder = step.turn?.cwd;
      const isElsewhere = cwd !== undefined && folder !== undefined && realFolder(folder) !== realFolder(cwd);
      // A hook's line has no time of its own.
      const entry = !isElsewhere && !(Number(step.usage?.at) < since) && entryOf(step, tierOfRun);
      if (entry) entries.set(entry.id, entry);
    }
  }
  return [...entries.values()];
}

/** Call it before Codex starts, and what it returns when Codex has ended. A rollout names no process, so time and folder decide. */
export function watchRunCost(codexHome: string, run: Run): () => RunCost {
  const since = Date.now();
  // They spare reading a resumed thread from its start, and will have moved on by the end.
  const cursors = run.mayResume ? new StateFile(codexHome, 'rollouts').readLater() : () => ({});
  return () => {
    const entries = entriesSince(codexHome, since, run, cursors);
    const costs = entries.length > 0 ? new CachedPrices(codexHome).costsOf(entries) : [];
    return {
      cost: toMoney(sumOf(costs, (cost) => cost ?? 0)),
      tokens: sumOf(entries, ({ total, cached }) => Number(total) + Number(cached)),
      responses: entries.length,
      unpriced: costs.filter((cost) => cost === undefined).length,
      threads: new Set(entries.map(({ thread_id }) => thread_id)).size,
    };
  };
}
