import { endsInRejection, listSessions, listTodaysRollouts } from '@codex-fleet/codex';

/** A file's time may be a little behind the clock. */
const MTIME_SLACK_MS = 50;

/** Codex tells nobody that OpenAI has rejected its token, but the turn that fails ends its rollout with a 401. */
export class RejectionWatch {
  private readonly since = Date.now() - MTIME_SLACK_MS;
  /** By name, of those that have changed since the watch began. */
  private readonly sizes = new Map<string, number>();

  constructor(
    private readonly codexHome: string,
    private readonly codexVersion: () => string | undefined,
  ) {}

  /**
   * Whether a turn has failed so since the last look. It never throws.
   * @param isThorough also look at the threads of earlier days, which may have been resumed
   */
  sawNewRejection(isThorough: boolean): boolean {
    try {
      const files = isThorough ? listSessions(this.codexHome) : listTodaysRollouts(this.codexHome, Date.now());
      const grown = files.filter(
        ({ name, size, modifiedAt }) => modifiedAt >= this.since && size !== this.sizes.get(name),
      );
      for (const { name, size } of grown) this.sizes.set(name, size);
      return grown.some((file) => endsInRejection(file, this.codexVersion()));
    } catch {
      // The report of usage names a file that cannot be read.
      return false;
    }
  }
}
