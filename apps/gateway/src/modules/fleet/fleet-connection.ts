import type { SyncPurpose } from '@codex-fleet/contracts';
import {
  attempt,
  fileStampOf,
  FleetLink,
  isDenial,
  networkOf,
  type Notify,
  retrySecondsAfter,
  UsageReporter,
} from '@codex-fleet/host';
import { InOrder } from '@codex-fleet/util/in-order';
import { SECOND } from '@codex-fleet/util/time';
import { isDeepStrictEqual } from 'node:util';
import type { Call, Codex } from '../../platform/codex/codex';
import type { GatewayConfig } from '../../platform/config/gateway-config';
import { type Enrolment, enrolmentIn } from './find-enrolment';
import { InMemoryLogin } from './in-memory-login';
import { checkByFailure, checkBySync, type TurnCheck } from './turn-check';

/** Codex has written its rollout by then, and turns that end together share a report. */
const REPORT_DELAY = 500;

/** An enrolled gateway's dealings with its fleet: the login, the verdict on turns, and usage. */
export class FleetConnection {
  checkTurn: TurnCheck = () => ({});
  link: FleetLink;
  readonly login = new InMemoryLogin();
  private readonly usage: UsageReporter;
  /** By purpose, those that have not been sent yet, which a caller can still share. */
  private readonly waiting = new Map<SyncPurpose, Promise<void>>();
  private readonly checks = new InOrder();
  private readonly handOvers = new InOrder();
  private readonly reports = new InOrder();
  private renewal?: NodeJS.Timeout;
  private nextReport?: NodeJS.Timeout;
  /** As it was when it was last read. */
  private stampOfCdx?: string;
  private hasUnreported = true;
  private hasLeft = false;

  constructor(
    public enrolment: Enrolment,
    private readonly config: GatewayConfig,
    private readonly codex: Codex,
    private readonly notify: Notify,
  ) {
    this.link = this.connect();
    this.usage = new UsageReporter(
      { reportUsage: (...report) => this.link.client.reportUsage(...report) },
      config.codexHome,
      notify,
    );
    this.usage.startCounting();
  }

  /** Asks the fleet, and updates the verdict and the login. It never throws. */
  check(purpose: SyncPurpose): Promise<void> {
    const check =
      this.waiting.get(purpose) ??
      this.checks.run(() => {
        this.waiting.delete(purpose);
        return this.ask(purpose);
      });
    this.waiting.set(purpose, check);
    return check;
  }

  /** Codex got a 401, so the fleet checks the token before it answers. */
  reportRejection(): Promise<void> {
    return this.checks.run(() => this.ask('renewal', true));
  }

  /** As `check`, and then Codex is given any new login. */
  async renew(purpose: SyncPurpose): Promise<void> {
    await this.check(purpose);
    await this.handOvers.run(() => attempt(this.notify, 'Codex did not take the login', () => this.handOver()));
  }

  /** For a Codex that has just started. A login that it will not take must not keep it from running. */
  async introduce(call: Call): Promise<void> {
    await attempt(this.notify, 'Codex did not take the login', () => this.login.introduce(call));
  }

  reportSoon(): void {
    this.hasUnreported = true;
    if (!this.hasLeft) this.nextReport ??= setTimeout(() => void this.report(), REPORT_DELAY);
  }

  /** Resolves to whether the fleet has it all. */
  report(): Promise<boolean> {
    clearTimeout(this.nextReport);
    this.nextReport = undefined;
    return this.reports.run(async () => {
      this.hasUnreported = false;
      const isTaken = await attempt(this.notify, 'Usage is kept, and reported later', () => this.usage.report());
      if (!isTaken) this.hasUnreported = true;
      return isTaken;
    });
  }

  async leave(): Promise<void> {
    this.hasLeft = true;
    clearTimeout(this.renewal);
    await this.report();
  }

  private async handOver(): Promise<void> {
    if (this.codex.pid === undefined) return;
    if (this.login.needsNewCodex)
      await this.codex.startAgain("Codex was stopped, because the fleet's login has changed");
    else await this.login.giveToCodex(this.codex.request);
  }

  private connect(): FleetLink {
    const { settings, memoryServer } = this.enrolment;
    const { options, codexHome } = this.config;
    const identity = () => ({ wrapper_version: options.version, client_version: this.codex.version });
    return new FleetLink({
      settings,
      network: networkOf(options.env, settings),
      codexHome,
      identity,
      program: memoryServer,
      notify: this.notify,
    });
  }

  private async ask(purpose: SyncPurpose, isRejected?: boolean): Promise<void> {
    let renewIn: number;
    this.followEnrolment();
    try {
      const answer = await this.link.syncInMemory(purpose, this.login.auth, isRejected);
      if (answer.login.auth || answer.login.status === 'missing') this.login.auth = answer.login.auth;
      this.checkTurn = checkBySync(answer, this.config.options.env);
      renewIn = answer.login.renew_in_seconds;
    } catch (error) {
      if (isDenial(error)) this.login.auth = undefined;
      renewIn = retrySecondsAfter(error);
      this.checkTurn = checkByFailure(error, this.login.auth, this.link.status);
    }
    clearTimeout(this.renewal);
    if (this.hasLeft) return;
    this.renewal = setTimeout(() => void this.renew('renewal'), renewIn * SECOND);
    if (this.hasUnreported) this.reportSoon();
  }

  /**
   * Registering a host again gives its `cdx` a new key, and an update may give it a new address.
   * Asking with the old key would remove the new login.
   */
  private followEnrolment(): void {
    const stamp = fileStampOf(this.enrolment.cdx);
    const latest = stamp !== this.stampOfCdx && enrolmentIn(this.enrolment.cdx);
    if (!latest) return;
    this.stampOfCdx = stamp;
    if (isDeepStrictEqual(latest, this.enrolment)) return;
    this.enrolment = latest;
    this.link = this.connect();
  }
}
