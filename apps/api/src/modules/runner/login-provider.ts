import type { LoginHealth } from '@codex-fleet/contracts';
import { SECOND } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { LoginVault } from '../vault/login-vault';
import { RefreshHold } from '../vault/refresh-hold';
import type { StoredLogin } from '../vault/stored-login';
import { TokenLedger } from '../vault/token-ledger';
import { ConfiguredRunner } from './configured-runner';
import { healthOf, inTrouble, onHold, rejected } from './login-health';
import { nextRefreshAt } from './refresh-plan';
import { Refresher } from './refresher';
import { RunnerLog } from './runner-log';

const LONGEST_WAIT = 8 * SECOND;
const POLL = 100;

export interface ProvidedLogin {
  login: StoredLogin | undefined;
  health: LoginHealth;
  /** Infinity if no refresh is to come. */
  refreshAt: number;
  /** Refreshes in a row. */
  failures: number;
  /** OpenAI rejects its access token, and no refresh has cured that. */
  isRejected: boolean;
}

/** The login as it is to be handed out. */
@Injectable()
export class LoginProvider {
  constructor(
    private readonly vault: LoginVault,
    private readonly ledger: TokenLedger,
    private readonly hold: RefreshHold,
    private readonly configuredRunner: ConfiguredRunner,
    private readonly refresher: Refresher,
    private readonly log: RunnerLog,
  ) {}

  async peek(): Promise<ProvidedLogin> {
    const login = await this.vault.current();
    const record = await this.ledger.peek(login?.refreshTokenHash);
    const cause = login?.refreshTokenHash && this.configuredRunner.current && (await this.hold.cause());
    const facts = { login, failures: record?.failures ?? 0, isRejected: await this.log.isRejected(login) };
    if (cause) return { ...facts, health: onHold(healthOf(login, record, Infinity), cause), refreshAt: Infinity };
    const refreshAt = login && this.configuredRunner.current ? nextRefreshAt(login, record) : Infinity;
    const health = healthOf(login, record, refreshAt);
    const { obstacle } = this.refresher;
    if (obstacle && health.state === 'refreshing') return { ...facts, health: inTrouble(health, obstacle), refreshAt };
    return { ...facts, health: facts.isRejected ? rejected(health, login) : health, refreshAt };
  }

  /**
   * Starts a refresh if one is due. An expired token is of no use to a host, so only then does it wait
   * a moment for the result, from whichever server.
   */
  async forHost(mayWait = true): Promise<ProvidedLogin> {
    const deadline = performance.now() + (mayWait ? LONGEST_WAIT : 0);
    for (;;) {
      const provided = await this.peek();
      if (Date.now() >= provided.refreshAt) this.refresher.nudge();
      const isAwaited = provided.health.state === 'refreshing' && Date.now() >= (provided.login?.expiresAt ?? Infinity);
      if (!isAwaited || performance.now() >= deadline) return provided;
      await sleep(POLL);
    }
  }
}
