import { listRollouts, readRolloutUsage, type RolloutFile, type RolloutStep } from '@codex-fleet/codex';
import { isJsonObject } from '@codex-fleet/util/json';
import { StateFile } from '../machine/state-file';

/** Some file systems round a modification time down by this much. */
const MTIME_SLACK_MS = 2000;
const COPY_SLACK_MS = 5 * 60_000;

/** A file's size. For a compressed one, whose text would take long to measure, also when it was last written. */
type Mark = number | [size: number, writtenAt: number];

const markOf = ({ size, isCompressed, modifiedAt }: RolloutFile): Mark => (isCompressed ? [size, modifiedAt] : size);

/** How much of a file was written before this time. */
function sizeAt(file: RolloutFile, time: number): number {
  let size = 0;
  try {
    for (const { usage, cursor } of readRolloutUsage(file.path, { offset: 0 }, () => undefined)) {
      if (!usage || !(usage.at < time)) break;
      size = cursor.offset;
    }
  } catch {
    // The report names a file that it cannot read.
  }
  return size;
}

/**
 * History that is copied in later is from before the enrolment, and older than its own file. What Codex writes here
 * never is, whatever the clock says.
 */
function markOfCopy(file: RolloutFile, since: number): Mark {
  const time = Math.min(since, file.bornAt - COPY_SLACK_MS);
  // A clock that is behind the enrolment tells nothing.
  return time > 0 && Date.now() >= since ? sizeAt(file, time) : 0;
}

export interface Marks {
  /** Whether the file is as it was at enrolment. */
  coversAll(file: RolloutFile): boolean;
  covers(file: RolloutFile, step: RolloutStep): boolean;
}

/** What the rollouts held at enrolment, which was not the fleet's spending. It goes by size, because clocks are often wrong. */
export class Baseline {
  private readonly enrolment: StateFile;
  /** Apart, because it may be large, and a launch has no need of it. */
  private readonly sizes: StateFile;

  constructor(private readonly codexHome: string) {
    this.enrolment = new StateFile(codexHome, 'enrolment');
    this.sizes = new StateFile(codexHome, 'baseline');
  }

  /** Only the first call on a host does anything. Returns when that was, or 0 if the whole history counts. */
  take(): number {
    const { countingSince } = this.enrolment.read();
    if (typeof countingSince === 'number') return countingSince;
    const now = Date.now();
    this.save(markOf);
    this.enrolment.write({ countingSince: now });
    return now;
  }

  drop(): void {
    this.sizes.write({ sizes: {} });
    this.enrolment.write({ countingSince: 0 });
  }

  /** They are read when they are first asked. */
  marks(): Marks {
    let all: Record<string, unknown> | undefined;
    const since = this.take();
    const markFor = (file: RolloutFile) =>
      [((all ??= this.read())[file.name] ??= markOfCopy(file, since))].flat().map(Number);
    return {
      coversAll(file) {
        const [size = 0, writtenAt] = markFor(file);
        return writtenAt === undefined
          ? !file.isCompressed && file.size <= size
          : file.isCompressed && file.size === size;
      },
      covers(file, { usage, cursor }) {
        const [size = 0, writtenAt] = markFor(file);
        return writtenAt === undefined ? cursor.offset <= size : Number(usage?.at) <= writtenAt + MTIME_SLACK_MS;
      },
    };
  }

  private read(): Record<string, unknown> {
    const since = this.take();
    if (since === 0) return {};
    const { sizes } = this.sizes.read();
    // Version 0.1.0 kept only the time.
    return isJsonObject(sizes)
      ? sizes
      : this.save((file) => (file.modifiedAt < since - MTIME_SLACK_MS ? markOf(file) : sizeAt(file, since)));
  }

  private save(mark: (file: RolloutFile) => Mark): Record<string, Mark> {
    const all = listRollouts(this.codexHome).map((file) => [file.name, mark(file)] as const);
    const sizes = Object.fromEntries(all.filter(([, each]) => each !== 0));
    this.sizes.write({ sizes });
    return sizes;
  }
}
