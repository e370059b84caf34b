import {
  type FindRollout,
  isAtEndOf,
  listRollouts,
  listTodaysRollouts,
  readRolloutUsage,
  restoreCursor,
  type RolloutCursor,
  type RolloutFile,
  rolloutFinder,
  type RolloutStep,
} from '@codex-fleet/codex';
import type { UsageEntryRequest } from '@codex-fleet/contracts';
import { type FleetClient, FleetUnavailable } from '../fleet/fleet-client';
import type { Notify } from '../machine/notify';
import { isRecent, StateFile } from '../machine/state-file';
import { Baseline, type Marks } from './baseline';
import { listEphemeralLogs, removeIfOver } from './ephemeral-log';
import { Receipts } from './receipts';
import { RunLog } from './run-log';
import { entryOf } from './to-usage-entry';

const BATCH_SIZE = 500;
/** Looking at this many files takes too little time to be worth saving. */
const FEW_ROLLOUTS = 500;
const FULL_SCAN_EVERY_MS = 10 * 60_000;

type Scope = 'all' | 'quick' | RolloutFile[];

/**
 * Sends each model response in the rollouts. A cursor moves only past what the fleet has acknowledged,
 * and the fleet counts an id once, so a crash or a concurrent run can at worst cause a harmless resend.
 */
export class UsageReporter {
  /** How many of the responses sent so far were new to the fleet. */
  counted = 0;
  /** And how many it has acknowledged in all. */
  acknowledged = 0;

  private readonly baseline: Baseline;
  private readonly receipts: Receipts;
  private readonly cursors: StateFile;
  private readonly lastFullScan: StateFile;

  constructor(
    private readonly client: Pick<FleetClient, 'reportUsage'>,
    private readonly codexHome: string,
    private readonly notify: Notify,
  ) {
    this.baseline = new Baseline(codexHome);
    this.receipts = new Receipts(codexHome);
    this.cursors = new StateFile(codexHome, 'rollouts');
    this.lastFullScan = new StateFile(codexHome, 'rollout-scan');
  }

  /** Responses count from the first call of this on. What came before was not the fleet's spending. */
  startCounting(): void {
    this.baseline.take();
  }

  /** Makes the whole history count. If it is cut short, later reports send the rest. */
  backfill(): void {
    if (this.baseline.take() === 0) return;
    this.cursors.write({});
    this.baseline.drop();
  }

  /** @param scope `quick` looks only at today's among thousands of rollouts, unless it is time to look at all */
  async report(scope: Scope = 'all'): Promise<void> {
    this.startCounting();
    await this.reportOnce(scope);
    // The fleet has just said that it has lost some.
    if (this.receipts.needResend()) await this.reportOnce('all');
  }

  private async reportOnce(scope: Scope): Promise<void> {
    const startsOver = this.receipts.needResend();
    if (startsOver) {
      this.cursors.write({});
      this.receipts.reset();
    }
    const { files: rollouts, isAll } = this.findRollouts(startsOver ? 'all' : scope);
    const logs = listEphemeralLogs(this.codexHome);
    const files = [...rollouts, ...logs];
    if (files.length === 0) return;
    const saved = this.cursors.read();
    const before = this.baseline.marks();
    const grown = files.filter((file) => !isAtEndOf(saved[file.name], file) && !before.coversAll(file));

    // Only a full look shows which files are gone, so that their cursors can go too.
    const cursors = isAll ? Object.fromEntries(files.map((file) => [file.name, saved[file.name]])) : { ...saved };
    if (grown.length > 0) await this.sendRestOf(grown, cursors, before);
    for (const log of logs) if (isAtEndOf(cursors[log.name], log)) removeIfOver(log);
  }

  private async sendRestOf(files: RolloutFile[], cursors: Record<string, unknown>, before: Marks): Promise<void> {
    const batch: UsageEntryRequest[] = [];
    const flush = async () => {
      await this.send(batch.splice(0));
      this.cursors.write(cursors);
    };
    const find = rolloutFinder(this.codexHome);
    const tierOfRun = new RunLog(this.codexHome).tiers();
    for (const file of files) {
      const from = restoreCursor(cursors[file.name], file.isCompressed ? Infinity : file.size);
      for (const step of this.stepsOf(file, from, find)) {
        const { usage, cursor } = step;
        cursors[file.name] = file.isCompressed && !usage ? { ...cursor, compressedSize: file.size } : cursor;
        const entry = usage && !before.covers(file, step) && entryOf(step, tierOfRun);
        if (entry && batch.push(entry) === BATCH_SIZE) await flush();
      }
    }
    await flush();
  }

  private findRollouts(scope: Scope): { files: RolloutFile[]; isAll: boolean } {
    if (Array.isArray(scope)) return { files: scope, isAll: false };
    const now = Date.now();
    if (scope === 'quick' && isRecent(this.lastFullScan.read().at, FULL_SCAN_EVERY_MS))
      return { files: listTodaysRollouts(this.codexHome, now), isAll: false };
    const files = listRollouts(this.codexHome);
    if (files.length > FEW_ROLLOUTS) this.lastFullScan.write({ at: now });
    return { files, isAll: true };
  }

  /** The fleet takes a batch whole or not at all, so one that it finds fault with is halved until the bad entry stands alone. */
  private async send(entries: UsageEntryRequest[]): Promise<void> {
    if (entries.length === 0) return;
    const answer = await this.client.reportUsage(entries, this.receipts.latest());
    if (answer.recorded !== false) {
      this.counted += answer.recorded;
      this.acknowledged += entries.length;
      if (answer.usage_missing) this.receipts.noteLoss();
      // The last one may have been known for long, and then only the last new one shows a loss.
      const lastNew = answer.usages.findLast(({ duplicate }) => !duplicate);
      this.receipts.add([lastNew, entries.at(-1)].flatMap((entry) => entry?.id ?? []));
    } else if (answer.retry) {
      throw new FleetUnavailable(answer.reason);
    } else if (entries.length > 1) {
      await this.send(entries.slice(0, entries.length >> 1));
      await this.send(entries.slice(entries.length >> 1));
    } else {
      this.notify(
        `The fleet refuses the usage of response ${String(entries[0]?.id)}, so it is not counted: ${answer.reason}.`,
      );
    }
  }

  /** One unreadable file must not hold up the others. It is tried again next time. */
  private *stepsOf(file: RolloutFile, from: RolloutCursor, find: FindRollout): Generator<RolloutStep> {
    try {
      yield* readRolloutUsage(file.path, from, find);
    } catch (error) {
      this.notify(`Cannot read ${file.path} (${(error as Error).message}), so its usage is not reported yet.`);
    }
  }
}
