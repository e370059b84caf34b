import type { TokenRecord } from '../vault/refresh-token.entity';

/**
 * Tells a lease whose holder has died by its standing still for a whole term, on this process's own
 * steady clock. Its date alone would mislead a server whose clock is ahead of the holder's.
 */
export class LeaseWatch {
  private seen?: { holdUntil: number; since: number };

  constructor(private readonly termMs: number) {}

  hasLapsed({ holdUntil }: TokenRecord): boolean {
    if (this.seen?.holdUntil !== holdUntil) this.seen = { holdUntil, since: performance.now() };
    return performance.now() - this.seen.since >= this.termMs;
  }

  /** While the database is out of reach, the holder cannot renew either. */
  restart(): void {
    this.seen = undefined;
  }
}
