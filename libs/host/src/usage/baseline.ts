import { isJsonObject, listRollouts, readRolloutUsage, type RolloutFile } from '@codex-fleet/codex';
import { StateFile } from '../state-file';

/** Some file systems round a modification time down by this much. */
const MTIME_SLACK_MS = 2000;

type Sizes = Record<string, unknown>;

/** How much of a file was written before this time. */
function sizeAt(file: RolloutFile, time: number): number {
  if (file.modifiedAt < time - MTIME_SLACK_MS) return file.size;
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
    this.save((file) => file.size);
    this.enrolment.write({ countingSince: now });
    return now;
  }

  drop(): void {
    this.sizes.write({ sizes: {} });
    this.enrolment.write({ countingSince: 0 });
  }

  /** Gives each file's size at enrolment, and reads them when it is first asked. */
  reader(): (file: RolloutFile) => number {
    let sizes: Sizes | undefined;
    return ({ name }) => Number((sizes ??= this.read())[name]) || 0;
  }

  private read(): Sizes {
    const since = this.take();
    if (since === 0) return {};
    const { sizes } = this.sizes.read();
    // Version 0.1.0 kept only the time.
    return isJsonObject(sizes) ? sizes : this.save((file) => sizeAt(file, since));
  }

  private save(sizeOf: (file: RolloutFile) => number): Sizes {
    const all = listRollouts(this.codexHome).map((file) => [file.name, sizeOf(file)] as const);
    const sizes = Object.fromEntries(all.filter(([, size]) => size > 0));
    this.sizes.write({ sizes });
    return sizes;
  }
}
