import { type JsonObject, stampApiKeyLogin } from '@codex-fleet/codex';
import type { AuthOutcome, HostAuthResponse, StoreStatus } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../audit/audit.service';
import { Config } from '../config/config';
import { Database } from '../database/database';
import type { Transaction } from '../database/transaction';
import { HostActivityService, type ReportedVersions } from '../hosts/host-activity.service';
import type { Host } from '../hosts/host.entity';
import type { RetrieveDto } from './auth.dto';
import { type CanonicalAuth, canonicalize } from './canonicalize';
import { decideRetrieve } from './decide';
import { checkLastRefresh } from './last-refresh';
import { describeLogin, LoginVault } from './login-vault';
import { toHostRecord } from '../hosts/host-views';
import { QuotaService } from '../quota/quota.service';
import { RunnerService } from '../runner/runner.service';

/** An outcome, and the host as the exchange left it. */
export interface Exchange<Caller = Host, Outcome = AuthOutcome> {
  outcome: Outcome;
  host: Caller;
}

type StoreOutcome = AuthOutcome & { status: StoreStatus };

@Injectable()
export class AuthService {
  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly vault: LoginVault,
    private readonly activity: HostActivityService,
    private readonly runner: RunnerService,
    private readonly quota: QuotaService,
    private readonly audit: AuditService,
  ) {}

  async retrieve(caller: Host, { digest, last_refresh }: RetrieveDto, versions: ReportedVersions): Promise<Exchange> {
    const refreshedAt = checkLastRefresh('last_refresh', last_refresh, Date.now());
    const login = await this.vault.current();
    const status = decideRetrieve(login, { digest, refreshedAt });

    const host = await this.database.write(async (tx) => {
      this.audit.record(tx, 'auth.retrieve', caller.id, { status });
      const called = await this.activity.recordCall(tx, caller, versions);
      return login ? this.activity.recordLogin(tx, called, login) : called;
    });
    this.runner.preflight();
    const auth = status === 'outdated' ? login?.open() : undefined;
    const action = status === 'missing' || status === 'upload_required' ? 'store' : undefined;
    return { host, outcome: { status, ...describeLogin(login), auth, action } };
  }

  async store(caller: Host, auth: JsonObject, versions: ReportedVersions): Promise<Exchange> {
    const offered = this.canonicalize(auth);
    const exchange = await this.database.write(async (tx) => {
      const { outcome, login } = await this.offer(tx, offered, caller.id, 'host');
      const called = await this.activity.recordCall(tx, caller, versions);
      return { outcome, host: await this.activity.recordLogin(tx, called, login) };
    });
    if (exchange.outcome.status === 'updated') {
      this.runner.checkSoon();
      await this.quota.noticeNewLogin();
    }
    return exchange;
  }

  /** An admin's upload, for the whole fleet or on one host's behalf. The runner is not asked. */
  async upload(auth: JsonObject, host?: Host): Promise<Exchange<Host | undefined, StoreOutcome>> {
    const offered = this.canonicalize(stampApiKeyLogin(auth, new Date()));
    const exchange = await this.database.write(async (tx) => {
      const { outcome, login } = await this.offer(tx, offered, host?.id ?? null, 'admin');
      return { outcome, host: host && (await this.activity.recordLogin(tx, host, login)) };
    });
    if (exchange.outcome.status === 'updated') await this.quota.noticeNewLogin();
    return exchange;
  }

  async inspect(host: Host, reveal: boolean): Promise<HostAuthResponse> {
    const login = await this.vault.current();
    const auth = (reveal && login?.open()) || null;
    if (auth) await this.database.write((tx) => this.audit.record(tx, 'admin.auth.reveal', host.id));
    return {
      host: toHostRecord(host),
      ...describeLogin(login),
      recent_digests: host.recentDigests,
      auth,
      api_calls: host.apiCalls,
    };
  }

  private async offer(tx: Transaction, offered: CanonicalAuth, hostId: number | null, by: 'host' | 'admin') {
    const { status, login } = await this.vault.offer(tx, offered, hostId);
    this.audit.record(tx, 'auth.store', hostId, {
      status,
      by,
      digest: offered.digest,
      last_refresh: offered.lastRefresh,
    });
    const alreadyHasIt = status === 'unchanged' && login.digest === offered.digest;
    const outcome: StoreOutcome = {
      status,
      ...describeLogin(login),
      auth: alreadyHasIt ? undefined : login.open(),
      runner_applied: false,
    };
    return { outcome, login };
  }

  private canonicalize(auth: JsonObject): CanonicalAuth {
    return canonicalize(auth, this.config.env.TOKEN_MIN_LENGTH, Date.now());
  }
}
