import {
  listRollouts,
  objectOf,
  readRolloutUsage,
  type RolloutCursor,
  type RolloutFile,
  type RolloutStep,
  textOf,
} from '@codex-fleet/codex';
import type { UsageEntryRequest } from '@codex-fleet/contracts';
import { type FleetClient, FleetUnavailable } from '../fleet-client';
import { StateFile } from '../state-file';
import { toUsageEntry } from './to-usage-entry';

const BATCH_SIZE = 500;
/** Some file systems round a modification time down by this much. */
const MTIME_SLACK_MS = 2000;

export interface UsageReport {
  sent: number;
  /** Why a rollout could not be read. It is tried again next time. */
  problems: string[];
}

function cursorFor(file: RolloutFile, saved: unknown): RolloutCursor {
  const { offset, serviceTier } = objectOf(saved);
  // A file that has shrunk was rewritten.
  const isUsable = typeof offset === 'number' && Number.isInteger(offset) && offset >= 0 && offset <= file.size;
  return isUsable ? { offset, serviceTier: textOf(serviceTier) } : { offset: 0 };
}

/**
 * Sends each model response in the rollouts. A cursor moves only past what the fleet has acknowledged,
 * and the fleet counts an id once, so a crash or a concurrent run can at worst cause a harmless resend.
 */
export class UsageReporter {
  private readonly enrolment: StateFile;
  private readonly cursors: StateFile;

  constructor(
    private readonly client: Pick<FleetClient, 'reportUsage'>,
    private readonly codexHome: string,
  ) {
    this.enrolment = new StateFile(codexHome, 'enrolment');
    this.cursors = new StateFile(codexHome, 'rollouts');
  }

  /** Responses count from the first call of this on. What came before was not the fleet's spending. */
  startCounting(): number {
    const { countingSince } = this.enrolment.read();
    if (typeof countingSince === 'number') return countingSince;
    const now = Date.now();
    this.enrolment.write({ countingSince: now });
    return now;
  }

  async report(): Promise<UsageReport> {
    const since = this.startCounting();
    const saved = this.cursors.read();
    const files = listRollouts(this.codexHome).filter((file) => file.modifiedAt >= since - MTIME_SLACK_MS);
    const cursors = Object.fromEntries(files.map((file) => [file.name, cursorFor(file, saved[file.name])]));
    const grown = files.filter((file) => file.size !== cursors[file.name]?.offset);

    const report: UsageReport = { sent: 0, problems: [] };
    const batch: UsageEntryRequest[] = [];
    const flush = async () => {
      report.sent += await this.send(batch.splice(0));
      this.cursors.write(cursors);
    };

    for (const file of grown) {
      for (const { usage, cursor } of stepsOf(file, cursorFor(file, saved[file.name]), report.problems)) {
        cursors[file.name] = cursor;
        if (usage && (usage.at >= since || Number.isNaN(usage.at))) batch.push(toUsageEntry(usage));
        if (batch.length === BATCH_SIZE) await flush();
      }
    }
    if (grown.length > 0) await flush();
    return report;
  }

  private async send(entries: UsageEntryRequest[]): Promise<number> {
    if (entries.length === 0) return 0;
    const answer = await this.client.reportUsage(entries);
    if (answer.recorded === false) throw new FleetUnavailable(answer.reason);
    return entries.length;
  }
}

/** One unreadable file must not hold up the others. */
function* stepsOf(file: RolloutFile, from: RolloutCursor, problems: string[]): Generator<RolloutStep> {
  try {
    yield* readRolloutUsage(file.path, from);
  } catch (error) {
    problems.push(`Cannot read ${file.path} (${(error as Error).message})`);
  }
}
