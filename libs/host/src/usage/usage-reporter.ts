import {
  type FindRollout,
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
import { type FleetClient, FleetUnavailable } from '../fleet-client';
import type { Notify } from '../notify';
import { isRecent, StateFile } from '../state-file';
import { Baseline } from './baseline';
import { Receipts } from './receipts';
import { toUsageEntry } from './to-usage-entry';

const BATCH_SIZE = 500;
/** Looking at this many files takes too little time to be worth saving. */
const FEW_ROLLOUTS = 500;
const FULL_LOOK_EVERY_MS = 10 * 60_000;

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
  private readonly lastFullLook: StateFile;

  constructor(
    private readonly client: Pick<FleetClient, 'reportUsage'>,
    private readonly codexHome: string,
    private readonly notify: Notify,
  ) {
    this.baseline = new Baseline(codexHome);
    this.receipts = new Receipts(codexHome);
    this.cursors = new StateFile(codexHome, 'rollouts');
    this.lastFullLook = new StateFile(codexHome, 'rollout-scan');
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

  /** @param isHurried among thousands of rollouts, look only at today's, unless it is time to look at all */
  async report(isHurried = false): Promise<void> {
    this.startCounting();
    const startsOver = this.receipts.areVoid();
    if (startsOver) {
      this.cursors.write({});
      this.receipts.startAfresh();
    }
    const { files, isAll } = this.look(isHurried && !startsOver);
    if (files.length === 0) return;
    const saved = this.cursors.read();
    const sizeAtEnrolment = this.baseline.reader();
    const cursorOf = (file: RolloutFile) => restoreCursor(saved[file.name], file.size);
    const grown = files.filter((file) => file.size !== cursorOf(file).offset && file.size > sizeAtEnrolment(file));
    if (grown.length === 0) return;

    // Only a full look shows which files are gone, so that their cursors can go too.
    const cursors = isAll ? Object.fromEntries(files.map((file) => [file.name, saved[file.name]])) : { ...saved };
    const batch: UsageEntryRequest[] = [];
    const flush = async () => {
      await this.send(batch.splice(0));
      this.cursors.write(cursors);
    };
    const find = rolloutFinder(this.codexHome);
    for (const file of grown) {
      for (const { usage, cursor } of this.stepsOf(file, cursorOf(file), find)) {
        cursors[file.name] = cursor;
        if (usage && cursor.offset > sizeAtEnrolment(file)) batch.push(toUsageEntry(usage));
        if (batch.length === BATCH_SIZE) await flush();
      }
    }
    await flush();
  }

  private look(isHurried: boolean): { files: RolloutFile[]; isAll: boolean } {
    const now = Date.now();
    if (isHurried && isRecent(this.lastFullLook.read().at, FULL_LOOK_EVERY_MS))
      return { files: listTodaysRollouts(this.codexHome, now), isAll: false };
    const files = listRollouts(this.codexHome);
    if (files.length > FEW_ROLLOUTS) this.lastFullLook.write({ at: now });
    return { files, isAll: true };
  }

  /** The fleet takes a batch whole or not at all, so one that it finds fault with is halved until the bad entry stands alone. */
  private async send(entries: UsageEntryRequest[]): Promise<void> {
    if (entries.length === 0) return;
    const answer = await this.client.reportUsage(entries);
    if (answer.recorded !== false) {
      this.counted += answer.recorded;
      this.acknowledged += entries.length;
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
        `The fleet refuses the usage of response ${String(entries[0]?.id)}, which is left out: ${answer.reason}.`,
      );
    }
  }

  /** One unreadable file must not hold up the others. It is tried again next time. */
  private *stepsOf(file: RolloutFile, from: RolloutCursor, find: FindRollout): Generator<RolloutStep> {
    try {
      yield* readRolloutUsage(file.path, from, find);
    } catch (error) {
      this.notify(`Cannot read ${file.path} (${(error as Error).message}).`);
    }
  }
}
