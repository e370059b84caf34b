import { ValidationFailed } from '@codex-fleet/backend/api-error';
import { LOGGER, type Logger } from '@codex-fleet/backend/logger';
import type { AuthJson } from '@codex-fleet/codex';
import { describeError } from '@codex-fleet/contracts';
import { refreshedLogin, type Runner, type Verdict } from '@codex-fleet/runner';
import { InOrder } from '@codex-fleet/util/in-order';
import { MINUTE, SECOND } from '@codex-fleet/util/time';
import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import { datedAt } from '../vault/canonicalize';
import { dateOfNewLogin } from '../vault/login-dates';
import { LoginVault } from '../vault/login-vault';
import { RefreshHold } from '../vault/refresh-hold';
import type { TokenRecord } from '../vault/refresh-token.entity';
import type { StoredLogin } from '../vault/stored-login';
import { TokenLedger } from '../vault/token-ledger';
import { ConfiguredRunner } from './configured-runner';
import { LeaseWatch } from './lease-watch';
import { LoginFallback } from './login-fallback';
import { backOff, expiryOf, nextRefreshAt, type RefreshTrigger } from './refresh-plan';
import { RunnerLog } from './runner-log';

const ROUND = 5 * SECOND;
/** Renewed every round, so it lapses only if its server has died. */
const LEASE = 4 * ROUND;
const STATE_AFTER = {
  ok: 'failed',
  rejected: 'failed',
  trouble: 'failed',
  unanswered: 'unanswered',
  dead: 'dead',
} as const;

type Attempt = Pick<TokenRecord, 'tokenHash' | 'attempt' | 'failures'>;

export const unusable = (error: ValidationFailed): string =>
  `The runner returned an unusable login: ${describeError(error)}`;

/** The only code that sends the refresh token. One server at a time does, and it records that first. */
@Injectable()
export class Refresher implements OnApplicationBootstrap, OnModuleDestroy {
  /** Why the latest round broke off, if it did. */
  obstacle?: string;
  private readonly rounds = new InOrder();
  private scheduled?: Promise<Verdict | undefined>;
  private stopping = false;
  private nudgedAt = -Infinity;
  private readonly othersLease = new LeaseWatch(LEASE);

  constructor(
    private readonly database: Database,
    private readonly vault: LoginVault,
    private readonly ledger: TokenLedger,
    private readonly hold: RefreshHold,
    private readonly configuredRunner: ConfiguredRunner,
    private readonly fallback: LoginFallback,
    private readonly log: RunnerLog,
    private readonly audit: AuditService,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Before the first host is served, takes up what this server's Codex wrote just before a crash. */
  async onApplicationBootstrap(): Promise<void> {
    const { local } = this.configuredRunner;
    if (local)
      await this.vault
        .history()
        .then((logins) => this.recover(local, logins))
        .catch(this.report);
  }

  /** A refresh that is under way is finished, because its result exists nowhere else. */
  async onModuleDestroy(): Promise<void> {
    this.stopping = true;
    await this.idle();
  }

  async idle(): Promise<void> {
    await this.rounds.run(() => Promise.resolve());
  }

  /** Does what is due. Callers share one round, and it never rejects. */
  @Interval(ROUND)
  runIfNeeded(): Promise<Verdict | undefined> {
    this.scheduled ??= this.enqueue('schedule').finally(() => (this.scheduled = undefined));
    return this.scheduled;
  }

  /** For requests, which may come by the thousand. */
  nudge(): void {
    if (performance.now() - this.nudgedAt < SECOND) return;
    this.nudgedAt = performance.now();
    void this.runIfNeeded();
  }

  /** Refreshes this login ahead of time. Resolves to undefined if it may not be refreshed now, or has been replaced. */
  refreshEarly(trigger: RefreshTrigger, login: StoredLogin): Promise<Verdict | undefined> {
    return this.enqueue(trigger, login.digest);
  }

  private enqueue(trigger: RefreshTrigger, digest?: string): Promise<Verdict | undefined> {
    return this.rounds.run(async () => {
      try {
        const verdict = await this.round(trigger, digest);
        this.obstacle = undefined;
        return verdict;
      } catch (error) {
        this.othersLease.restart();
        this.obstacle =
          error instanceof ValidationFailed ? unusable(error) : 'an error in the server, which its log names';
        this.report(error);
        return undefined;
      }
    });
  }

  private async round(trigger: RefreshTrigger, digest?: string): Promise<Verdict | undefined> {
    const runner = this.configuredRunner.current;
    if (!runner || this.stopping) return undefined;
    if (await this.settleEarlierRefreshes(runner)) return { outcome: 'ok' };
    await this.fallback.runIfNeeded(runner);
    const login = await this.vault.current();
    if (!login || (digest && digest !== login.digest) || (await this.hold.cause())) return undefined;

    const record = await this.ledger.peek(login.refreshTokenHash);
    if (record?.state === 'begun' && !this.othersLease.hasLapsed(record)) return undefined;
    if (
      Date.now() < nextRefreshAt(login, record, trigger) ||
      (await this.wouldRiskWorkingToken(runner, login, record, trigger))
    )
      return undefined;
    const attempt = await this.begin(login, trigger, record);
    const verdict = attempt && (await this.refresh(runner, login, attempt));
    if (verdict?.outcome === 'dead') await this.fallback.runIfNeeded(runner, true);
    return verdict;
  }

  /** A token that may be spent waits for the access token's end, and only OpenAI's clock can tell that for sure. */
  private async wouldRiskWorkingToken(
    runner: Runner,
    login: StoredLogin,
    record: TokenRecord | undefined,
    trigger: RefreshTrigger,
  ): Promise<boolean> {
    if (!record || record.state === 'failed' || record.state === 'dead') return false;
    const { outcome } = await runner.check(login.brokered.auth, false);
    // Where ChatGPT never answers this server, an admin's order is the way out.
    if (outcome === 'rejected' || outcome === 'dead' || (outcome !== 'ok' && trigger === 'order')) return false;
    await this.database.write(async (tx) => {
      await this.vault.lock(tx);
      if (!isDeepStrictEqual(await this.ledger.find(tx.manager, record.tokenHash), record)) return;
      const state = record.state === 'begun' ? 'unanswered' : record.state;
      await this.ledger.put(tx, { ...record, state, holdUntil: Date.now() + MINUTE });
    });
    return true;
  }

  /** Also those of a login that has been replaced since, which an admin may want back. Resolves to whether a result was found. */
  private async settleEarlierRefreshes(runner: Runner): Promise<boolean> {
    const inDoubt = new Set((await this.ledger.inDoubt()).map(({ tokenHash }) => tokenHash));
    try {
      this.configuredRunner.local?.sweep((id) => inDoubt.has(id));
    } catch (err) {
      // A refresh that meets the same trouble reports it.
      this.logger.debug({ err }, "The runner's homes could not be tidied");
    }
    const logins = inDoubt.size > 0 ? await this.vault.history() : [];
    return this.recover(
      runner,
      logins.filter(({ refreshTokenHash = '' }) => inDoubt.has(refreshTokenHash)),
    );
  }

  /** Takes the lease and leaves the record, in one step. */
  private begin(
    login: StoredLogin,
    trigger: RefreshTrigger,
    seen: TokenRecord | undefined,
  ): Promise<Attempt | undefined> {
    const { refreshTokenHash: tokenHash, digest } = login;
    return this.database.write(async (tx) => {
      if (!tokenHash || (await this.vault.lock(tx))?.digest !== digest) return undefined;
      const earlier = await this.ledger.find(tx.manager, tokenHash);
      const isHeld = earlier?.state === 'begun' && earlier.holdUntil !== seen?.holdUntil;
      if (isHeld || Date.now() < nextRefreshAt(login, earlier, trigger)) return undefined;
      const lease = { attempt: randomUUID(), holdUntil: Date.now() + LEASE };
      const record = { tokenHash, state: 'begun' as const, ...lease, failures: earlier?.failures ?? 0, reason: null };
      await this.ledger.put(tx, record);
      this.audit.record(tx, 'auth.refresh_begin', null, { demand: trigger, digest });
      return record;
    });
  }

  private async refresh(runner: Runner, login: StoredLogin, attempt: Attempt): Promise<Verdict> {
    const renewLease = () =>
      this.database.write((tx) => this.ledger.amend(tx, attempt, { holdUntil: Date.now() + LEASE })).catch(this.report);
    const heartbeat = setInterval(() => void renewLease(), ROUND);
    try {
      const verdict = await runner.refresh(login.auth);
      if (!verdict.updatedAuth) return await this.fail(login, attempt, verdict);
      await this.keep(runner, login, attempt.tokenHash, verdict.updatedAuth);
      return { outcome: 'ok' };
    } catch (error) {
      if (!(error instanceof ValidationFailed)) throw error;
      return await this.fail(login, attempt, { outcome: 'unanswered', reason: unusable(error) });
    } finally {
      clearInterval(heartbeat);
    }
  }

  private async recover(runner: Runner, logins: StoredLogin[]): Promise<boolean> {
    for (const login of logins) {
      const { refreshTokenHash: tokenHash } = login;
      const written = tokenHash && (await runner.collect(tokenHash));
      if (!written) continue;
      await this.keep(runner, login, tokenHash, written);
      return true;
    }
    return false;
  }

  private async keep(runner: Runner, login: StoredLogin, tokenHash: string, written: AuthJson): Promise<void> {
    const auth = refreshedLogin(login.auth, written);
    // Not by the runner's clock, which may be too far ahead for its date to be taken.
    const refreshed = this.vault.prepare(datedAt({ auth }, dateOfNewLogin(auth, Date.now())).auth);
    await this.database.write(async (tx) => {
      const status = await this.vault.keepRefreshed(tx, refreshed, tokenHash);
      if (status === 'unchanged') return;
      this.log.stored(tx, status, refreshed);
      await this.log.verdict(tx, 'refresh', login, { outcome: 'ok' });
    });
    // Only now: until the commit, the runner's is the only copy that survives a crash.
    await runner.forget(tokenHash);
  }

  private async fail(login: StoredLogin, attempt: Attempt, answer: Verdict): Promise<Verdict> {
    const now = Date.now();
    const failures = attempt.failures + 1;
    // A runner that only tries logins leaves the refresh to its Codex, which waits for the token's last minutes.
    const isPutOff = answer.outcome === 'ok';
    const holdUntil = Math.max(now + backOff(login, failures, now), isPutOff ? expiryOf(login) - 4 * MINUTE : 0);
    const verdict: Verdict = isPutOff ? { outcome: 'trouble', reason: 'The runner did not refresh it' } : answer;
    await this.database.write(async (tx) => {
      const changes = { state: STATE_AFTER[answer.outcome], holdUntil: Math.round(holdUntil), failures };
      await this.ledger.amend(tx, attempt, { ...changes, reason: verdict.reason });
      await this.log.verdict(tx, 'refresh', login, verdict);
    });
    this.logger.warn({ outcome: verdict.outcome }, `The login was not refreshed: ${String(verdict.reason)}`);
    return verdict;
  }

  private readonly report = (err: unknown): undefined => {
    this.logger.error({ err }, 'The login could not be looked after');
    return undefined;
  };
}
