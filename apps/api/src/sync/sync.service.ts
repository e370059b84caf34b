import type { SyncedLogin, SyncResponse } from '@codex-fleet/contracts';
import { wireTime } from '@codex-fleet/service/time';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../audit/audit.service';
import { CredentialModes } from '../auth/credential-modes';
import { StandingService } from '../auth/standing.service';
import { copyFor, type StoredLogin } from '../auth/stored-login';
import { Config } from '../config/config';
import { Database } from '../database/database';
import { DocumentChanges } from '../documents/document-changes';
import { HostActivityService } from '../hosts/host-activity.service';
import { type Host, modeOf } from '../hosts/host.entity';
import { LoginSupply, type Supply } from '../runner/login-supply';
import { RunnerService } from '../runner/runner.service';
import { LoginOffers } from './login-offers';
import { renewInSeconds } from './renewal';
import type { SyncDto } from './sync.dto';

const STRANDED = {
  state: 'trouble',
  message:
    "The server's runner is off, so nothing refreshes this host's token. An admin must turn it on, or make this host shared.",
} as const;

function loginFor(host: Host, { login, health, refreshAt }: Supply, heldDigest: string | undefined): SyncedLogin {
  const copy = login && copyFor(modeOf(host), login);
  const status = !copy ? 'missing' : copy.digest === heldDigest ? 'valid' : 'outdated';
  return {
    status,
    auth: status === 'outdated' ? copy?.auth : undefined,
    ...health,
    renew_in_seconds: renewInSeconds(login?.expiresAt ?? Infinity, refreshAt, Date.now()),
  };
}

@Injectable()
export class SyncService {
  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly modes: CredentialModes,
    private readonly offers: LoginOffers,
    private readonly supply: LoginSupply,
    private readonly documents: DocumentChanges,
    private readonly standing: StandingService,
    private readonly activity: HostActivityService,
    private readonly runner: RunnerService,
    private readonly audit: AuditService,
  ) {}

  async exchange(caller: Host, request: SyncDto, baseUrl: string): Promise<SyncResponse> {
    const settled = await this.modes.settle(caller, '/sync');
    const offer = request.offer && (await this.offers.consider(settled, request.offer, request.replace));
    const supply = await this.supply.forHost();
    const isStranded =
      modeOf(settled) === 'brokered' && !this.runner.enabled && supply.login?.refreshTokenHash !== undefined;
    const login = { offer, ...loginFor(settled, supply, request.auth_digest), ...(isStranded && STRANDED) };
    const host = await this.record(settled, request, login.status, supply.login);
    this.runner.preflight();
    return {
      login,
      documents: request.purpose === 'renewal' ? undefined : await this.documents.since(request, host, baseUrl),
      ...(await this.standing.ofHost(host, baseUrl)),
      chatgpt_usage: await this.standing.quotaReading(),
      currency: this.config.env.PRICING_CURRENCY,
      server_time: wireTime(Date.now()),
    };
  }

  private async record(
    host: Host,
    request: SyncDto,
    status: SyncedLogin['status'],
    login?: StoredLogin,
  ): Promise<Host> {
    const { purpose, client_version: clientVersion = 'unknown', wrapper_version: wrapperVersion = 'unknown' } = request;
    // Every running Codex asks once a minute, so only a renewal that hands out a token is worth a write.
    if (purpose === 'renewal' && status !== 'outdated') return host;
    return this.database.write(async (tx) => {
      this.audit.record(tx, 'auth.retrieve', host.id, { status, purpose });
      const called =
        purpose === 'renewal'
          ? host
          : await this.activity.recordCall(tx, host, { clientVersion, wrapperVersion }, purpose === 'launch');
      return login ? this.activity.recordLogin(tx, called, login) : called;
    });
  }
}
