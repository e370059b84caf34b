import { refreshTokenOf, stampUndatedLogin } from '@codex-fleet/codex';
import type { AuthOutcome, CredentialMode, HostAuthResponse, StoreStatus } from '@codex-fleet/contracts';
import type { Instant } from '@codex-fleet/util/instant';
import type { JsonObject } from '@codex-fleet/util/json';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import type { ReportedVersions } from '../hosts/count-calls';
import { HostActivityService } from '../hosts/host-activity.service';
import { toHostRecord } from '../hosts/host-views';
import { type Host, modeOf } from '../hosts/host.entity';
import { LoginProvider } from '../runner/login-provider';
import { RunnerService } from '../runner/runner.service';
import type { CanonicalAuth } from '../vault/canonicalize';
import { decideRetrieve } from '../vault/compare-logins';
import { checkLastRefresh } from '../vault/last-refresh';
import { dated, LoginVault, type Offer } from '../vault/login-vault';
import { copyFor, describeLogin } from '../vault/stored-login';
import type { RetrieveDto } from './auth.dto';
import { CredentialModes } from './credential-modes';
import { LoginIntake } from './login-intake';

const UPLOAD_WARNINGS = {
  taken:
    'The machine that this file came from must stop using its copy. If Codex refreshes it or logs out there, the ' +
    "fleet's login ends. Enrol that machine, or delete its auth.json without running codex logout.",
  spent: 'The refresh token in this file has been spent or refused. Sign in again.',
  'access only': "This file has no refresh token, so it cannot replace the fleet's login.",
};

/** An outcome, and the host as the exchange left it. */
export interface Exchange<Caller = Host, Outcome = AuthOutcome> {
  outcome: Outcome;
  host: Caller;
}

type StoreOutcome = AuthOutcome & { status: StoreStatus };

function toOutcome({ status, login }: Offer<unknown>, offered: CanonicalAuth, mode: CredentialMode): StoreOutcome {
  const copy = copyFor(mode, login);
  const alreadyHasIt = status === 'unchanged' && copy.digest === offered.digest;
  return { status, ...describeLogin(copy), auth: alreadyHasIt ? undefined : copy.auth, runner_applied: false };
}

@Injectable()
export class AuthService {
  constructor(
    private readonly database: Database,
    private readonly vault: LoginVault,
    private readonly intake: LoginIntake,
    private readonly logins: LoginProvider,
    private readonly modes: CredentialModes,
    private readonly activity: HostActivityService,
    private readonly runner: RunnerService,
    private readonly audit: AuditService,
  ) {}

  async retrieve(caller: Host, { digest, last_refresh }: RetrieveDto, versions: ReportedVersions): Promise<Exchange> {
    const refreshedAt = await this.dateOfHeld(last_refresh);
    const settled = await this.modes.settle(caller, '/auth');
    const { login } = await this.logins.forHost();
    const copy = login && copyFor(modeOf(settled), login);
    const status = decideRetrieve(copy && dated(copy), { digest, refreshedAt });

    const host = await this.database.write(async (tx) => {
      this.audit.record(tx, 'auth.retrieve', caller.id, { status });
      const called = await this.activity.recordCall(tx, settled, versions);
      return login ? this.activity.recordLogin(tx, called, login) : called;
    });
    this.runner.preflight();
    const auth = status === 'outdated' ? copy?.auth : undefined;
    const action = status === 'missing' || status === 'upload_required' ? 'store' : undefined;
    return { host, outcome: { status, ...describeLogin(copy), auth, action } };
  }

  async store(caller: Host, auth: JsonObject, versions: ReportedVersions): Promise<Exchange> {
    const offered = this.vault.prepare(auth);
    const settled = await this.modes.settle(caller, '/auth');
    const mode = modeOf(settled);
    return this.database.write(async (tx) => {
      const offer = await this.intake.fromHost(
        tx,
        offered,
        settled,
        mode === 'brokered' ? 'same account' : 'newest',
        'waived',
      );
      const called = await this.activity.recordCall(tx, settled, versions);
      return {
        outcome: toOutcome(offer, offered, mode),
        host: await this.activity.recordLogin(tx, called, offer.login),
      };
    });
  }

  /** An admin's upload, for the whole fleet or on one host's behalf. The runner is not asked. */
  async upload(
    auth: JsonObject,
    host?: Host,
  ): Promise<Exchange<Host | undefined, StoreOutcome & { warning: string | null }>> {
    const offered = this.vault.prepare(stampUndatedLogin(auth, new Date()));
    return this.database.write(async (tx) => {
      const offer = await this.intake.fromAdmin(tx, offered, { source: 'upload', hostId: host?.id }, 'newest');
      const warning = offer.objection ?? (offer.status === 'updated' && refreshTokenOf(auth) && 'taken');
      return {
        outcome: {
          ...toOutcome(offer, offered, host ? modeOf(host) : 'shared'),
          warning: warning ? UPLOAD_WARNINGS[warning] : null,
        },
        host: host && (await this.activity.recordLogin(tx, host, offer.login)),
      };
    });
  }

  async inspect(host: Host, reveal: boolean): Promise<HostAuthResponse> {
    const login = await this.vault.current();
    const auth = (reveal && login && copyFor(modeOf(host), login).auth) || null;
    if (auth) await this.database.write((tx) => this.audit.record(tx, 'admin.auth.reveal', host.id));
    return {
      host: toHostRecord(host),
      ...describeLogin(login),
      recent_digests: host.recentDigests,
      auth,
      api_calls: host.apiCalls,
    };
  }

  /** A date that the fleet gave out under a wrong clock is not the host's fault, and makes its copy no newer. */
  private async dateOfHeld(lastRefresh: string): Promise<Instant> {
    try {
      return checkLastRefresh('last_refresh', lastRefresh, Date.now());
    } catch (error) {
      if ((await this.vault.history()).some((login) => login.lastRefresh === lastRefresh)) return 0n;
      throw error;
    }
  }
}
