import { ApiError, ValidationFailed } from '@codex-fleet/backend/api-error';
import { type RunnerRunResponse } from '@codex-fleet/contracts';
import { refreshIdOf, type Runner, type Verdict } from '@codex-fleet/runner';
import { HOUR, isWithin, MINUTE, SECOND } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import type { Job } from '../../platform/jobs/job';
import { JobsService } from '../../platform/jobs/jobs.service';
import { OutsideError } from '../../platform/outside/outside-error';
import { notAhead } from '../vault/login-dates';
import { LoginVault } from '../vault/login-vault';
import { RefreshHold } from '../vault/refresh-hold';
import { describeLogin, type StoredLogin } from '../vault/stored-login';
import { TokenLedger } from '../vault/token-ledger';
import { ConfiguredRunner } from './configured-runner';
import { LoginProvider } from './login-provider';
import { nextRefreshAt, type RefreshTrigger } from './refresh-plan';
import { Refresher, unusable } from './refresher';
import { RunnerLog } from './runner-log';

const REJECTION_CHECK_PAUSE = MINUTE;
/** Codex gives its client about ten seconds to find it another token. */
const REJECTION_CHECK_WAIT = 8 * SECOND;
/** A provider that rejects even a new token must not cause one refresh after another. */
const PAUSE_AFTER_USELESS_REFRESH = 8 * HOUR;

export interface RunOptions {
  turn: boolean;
  refresh: boolean;
}

/** Has the runner try the login now and then, and has it refreshed if the provider rejects it. */
@Injectable()
export class RunnerService {
  private readonly job: Job;
  private checkedSinceBoot = false;
  private rejectionCheck?: { digest: string; at: number; check: Promise<unknown> };
  private uselessRefreshAt = -Infinity;

  constructor(
    config: Config,
    private readonly database: Database,
    private readonly vault: LoginVault,
    private readonly ledger: TokenLedger,
    private readonly hold: RefreshHold,
    private readonly logins: LoginProvider,
    private readonly configuredRunner: ConfiguredRunner,
    private readonly refresher: Refresher,
    private readonly log: RunnerLog,
    jobs: JobsService,
  ) {
    this.job = jobs.define({
      name: 'runner',
      interval: config.env.AUTH_RUNNER_PREFLIGHT_SECONDS * SECOND,
      backOff: (failures) => (failures === 1 ? MINUTE : 15 * MINUTE),
      run: (stopping) => this.routineCheck(stopping),
    });
  }

  get enabled(): boolean {
    return this.configuredRunner.current !== undefined;
  }

  /** Starts a check on the first request after a boot, and later whenever one is due. */
  preflight(): void {
    if (this.checkedSinceBoot) this.job.nudge();
    else void this.checkSoon();
  }

  /** It never rejects. */
  async checkSoon(): Promise<void> {
    this.checkedSinceBoot = true;
    if (this.enabled) await this.job.runNow();
  }

  /** Someone got a 401 with this login's access token. Waits a moment for the check, and for the refresh that may follow. It never rejects. */
  async suspect(digest: string): Promise<void> {
    if (this.rejectionCheck?.digest !== digest || !isWithin(this.rejectionCheck.at, REJECTION_CHECK_PAUSE, Date.now()))
      this.rejectionCheck = { digest, at: Date.now(), check: this.checkSoon() };
    await Promise.race([this.rejectionCheck.check, sleep(REJECTION_CHECK_WAIT, undefined, { ref: false })]);
  }

  async runNow({ turn, refresh }: RunOptions): Promise<RunnerRunResponse> {
    const runner = this.configuredRunner.current;
    if (!runner) throw new ApiError(503, 'Runner not configured');
    const before = await this.vault.current();
    if (!before) throw new ApiError(404, 'The fleet has no login to check');
    await this.job.idle();
    const { reason = null } = await this.tryLogin(runner, before, { turn, refresh }, refresh ? 'order' : 'admin');

    const [after, { telemetry, bootId }] = await Promise.all([this.vault.current(), this.log.state()]);
    const applied = after?.digest !== before.digest;
    return { applied, reason, ...describeLogin(after), ...telemetry, runner_boot_id: bootId };
  }

  private async routineCheck(stopping: AbortSignal): Promise<void> {
    const runner = this.configuredRunner.current;
    const login = runner && (await this.vault.current());
    // With no login there is nothing to check yet, so the next request asks again.
    if (runner && !login) this.checkedSinceBoot = false;
    if (!runner || !login) return;
    const { reason } = await this.tryLogin(runner, login, { turn: false, refresh: false }, 'rejection', stopping);
    if (reason) throw new OutsideError(reason);
  }

  private async tryLogin(
    runner: Runner,
    login: StoredLogin,
    { turn, refresh }: RunOptions,
    trigger: RefreshTrigger,
    stopping?: AbortSignal,
  ): Promise<Verdict> {
    const record = await this.ledger.peek(login.refreshTokenHash);
    const isDue = record?.state === 'failed' || Date.now() >= nextRefreshAt(login, record);
    const first = refresh || isDue ? undefined : await this.check(runner, login, turn, stopping);
    const wasRefreshUseless =
      trigger === 'rejection' && isWithin(this.uselessRefreshAt, PAUSE_AFTER_USELESS_REFRESH, Date.now());
    if (first && first.outcome !== 'rejected') return first;

    const refreshed = first && wasRefreshUseless ? undefined : await this.refresher.refreshEarly(trigger, login);
    const current = (await this.vault.current()) ?? login;
    if (first && current.digest === login.digest) await this.noteRejected(login);
    if (refreshed?.reason) return refreshed;
    if (current.digest !== login.digest || !(first || refresh)) {
      const second = await this.check(runner, current, turn, stopping);
      if (refreshed && second.outcome === 'rejected') this.uselessRefreshAt = Date.now();
      if (second.outcome === 'rejected') await this.noteRejected(current);
      return second;
    }
    const { message } = (await this.logins.peek()).health;
    return { outcome: 'trouble', reason: message ?? first?.reason ?? 'The login cannot be refreshed now' };
  }

  private noteRejected(login: StoredLogin): Promise<void> {
    return this.database.write((tx) => this.log.rejected(tx, login));
  }

  private async check(runner: Runner, login: StoredLogin, turn: boolean, stopping?: AbortSignal): Promise<Verdict> {
    // A remote runner may refresh of its own accord, so it never sees a token that is in doubt.
    const isInDoubt =
      (await this.hold.cause()) ?? (await this.ledger.find(this.database.reader, login.refreshTokenHash ?? ''));
    const answer = await runner.check(isInDoubt ? login.brokered.auth : login.auth, turn, stopping);
    // Even after a failure: it may have refreshed first, and then the old token is spent.
    const verdict = await this.keepIfRefreshed(login, answer);
    if (!stopping?.aborted) await this.database.write((tx) => this.log.verdict(tx, 'check', login, verdict));
    return verdict;
  }

  private async keepIfRefreshed(login: StoredLogin, verdict: Verdict): Promise<Verdict> {
    if (!verdict.updatedAuth) return verdict;
    try {
      const offered = this.vault.prepare(notAhead(verdict.updatedAuth, Date.now()));
      await this.database.write(async (tx) => {
        const { status } = await this.vault.offer(tx, offered, { source: 'refresh' }, login);
        if (status === 'updated' && login.refreshTokenHash)
          await this.ledger.noteRefresh(tx, login.refreshTokenHash, refreshIdOf(offered.auth));
        this.log.stored(tx, status, offered);
      });
      return verdict;
    } catch (error) {
      if (!(error instanceof ValidationFailed)) throw error;
      return { outcome: 'trouble', reason: unusable(error) };
    }
  }
}
