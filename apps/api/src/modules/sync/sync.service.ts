import type { HostPrices, SyncedLogin, SyncResponse } from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../../platform/audit/audit.service';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import { CredentialModes } from '../auth/credential-modes';
import { HostStatusService } from '../auth/host-status.service';
import { DocumentChanges } from '../documents/document-changes';
import { HostActivityService } from '../hosts/host-activity.service';
import { type Host, modeOf } from '../hosts/host.entity';
import { PricingService } from '../pricing/pricing.service';
import { LoginProvider, type ProvidedLogin } from '../runner/login-provider';
import { RunnerService } from '../runner/runner.service';
import { isAnyMissing } from '../usage/usage-ids';
import { copyFor, type StoredLogin } from '../vault/stored-login';
import { LoginOffers } from './login-offers';
import { renewInSeconds } from './renewal';
import type { SyncDto } from './sync.dto';

const NO_REFRESHER = {
  state: 'trouble',
  message:
    "The server's runner is off, so nothing refreshes this host's token. An admin must turn it on, or give this host the whole login.",
} as const;

/** What a host with no auth.json sends. */
const NO_LOGIN = sha256('{}');

/** This cdx trades any token for the fleet's. Later ones compare the two. */
const TRUSTING_CDX = '0.1.0';

/** After a restore a brokered host may hold a later token, which works. */
function shouldWithhold(
  host: Host,
  { login, health }: ProvidedLogin,
  { auth_digest = NO_LOGIN, wrapper_version }: SyncDto,
): boolean {
  const isUseless =
    Date.now() >= (login?.expiresAt ?? Infinity) && health.state !== 'ok' && health.state !== 'refreshing';
  return wrapper_version === TRUSTING_CDX && modeOf(host) === 'brokered' && auth_digest !== NO_LOGIN && isUseless;
}

function loginFor(host: Host, provided: ProvidedLogin, request: SyncDto): SyncedLogin {
  const { login, health, refreshAt } = provided;
  const copy = login && copyFor(modeOf(host), login);
  const status = !copy ? 'missing' : copy.digest === request.auth_digest ? 'valid' : 'outdated';
  return {
    status,
    auth: status === 'outdated' && !shouldWithhold(host, provided, request) ? copy?.auth : undefined,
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
    private readonly logins: LoginProvider,
    private readonly documents: DocumentChanges,
    private readonly hostStatus: HostStatusService,
    private readonly activity: HostActivityService,
    private readonly runner: RunnerService,
    private readonly pricing: PricingService,
    private readonly audit: AuditService,
  ) {}

  async exchange(caller: Host, request: SyncDto, baseUrl: string): Promise<SyncResponse> {
    const settled = await this.modes.settle(caller, '/sync');
    const offer = request.offer && (await this.offers.consider(settled, request.offer, request.replace));
    if (request.rejected) await this.handleRejection(settled, request.auth_digest);
    const provided = await this.logins.forHost(!request.needs_no_login);
    const lacksRefresher =
      modeOf(settled) === 'brokered' && !this.runner.enabled && provided.login?.refreshTokenHash !== undefined;
    const login = { ...offer, ...loginFor(settled, provided, request), ...(lacksRefresher && NO_REFRESHER) };
    const isWithheld = login.status === 'outdated' && !login.auth;
    const host = await this.record(settled, request, login.status, isWithheld ? undefined : provided.login);
    this.runner.preflight();
    return {
      login,
      documents: request.purpose === 'renewal' ? undefined : await this.documents.since(request, host, baseUrl),
      ...(await this.hostStatus.ofHost(host, baseUrl)),
      chatgpt_usage: await this.hostStatus.quotaReading(),
      currency: this.config.env.PRICING_CURRENCY,
      server_time: wireTime(Date.now()),
      usage_missing: await isAnyMissing(this.database.reader, request.usage_ids),
      prices: request.prices_sha256 ? await this.pricesUnless(request.prices_sha256) : undefined,
    };
  }

  private async pricesUnless(heldHash: string): Promise<HostPrices | undefined> {
    const prices = (await this.pricing.book()).forHosts();
    return prices.sha256 === heldHash ? undefined : prices;
  }

  /** A host that holds another token than the fleet's only needs the fleet's. */
  private async handleRejection(host: Host, heldDigest: string | undefined): Promise<void> {
    const { login } = await this.logins.peek();
    if (!login || (heldDigest && heldDigest !== copyFor(modeOf(host), login).digest)) return;
    await this.database.write((tx) => this.audit.record(tx, 'auth.rejected', host.id, { digest: login.digest }));
    await this.runner.suspect(login.digest);
  }

  private async record(
    host: Host,
    request: SyncDto,
    status: SyncedLogin['status'],
    login?: StoredLogin,
  ): Promise<Host> {
    const { purpose, client_version: clientVersion = 'unknown', wrapper_version: wrapperVersion = 'unknown' } = request;
    // Every running Codex asks once a minute, so only a renewal that hands out a token is worth a write.
    if (purpose === 'renewal' && (status !== 'outdated' || !login)) return host;
    return this.database.write(async (tx) => {
      this.audit.record(tx, 'auth.retrieve', host.id, { status, purpose });
      const called =
        purpose === 'renewal'
          ? host
          : await this.activity.recordCall(tx, host, { clientVersion, wrapperVersion }, purpose === 'launch');
      const placed = await this.activity.recordServerUrl(tx, called, request.server_url);
      return login ? this.activity.recordLogin(tx, placed, login) : placed;
    });
  }
}
