import type { LinkState } from '@codex-fleet/contracts';
import { Cached } from '@codex-fleet/util/cached';
import { sha256 } from '@codex-fleet/util/sha256';
import { wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { Config } from '../../platform/config/config';
import { DocumentStore } from '../documents/store/document-store';
import type { Host } from '../hosts/host.entity';
import { isOpen } from '../hosts/insecure-window';
import { PricingService } from '../pricing/pricing.service';
import { toQuotaReading } from '../quota/quota-views';
import { QuotaService } from '../quota/quota.service';
import { VersionsService } from '../releases/versions.service';
import { LoginProvider } from '../runner/login-provider';

export const LOOK_EVERY_MS = 200;
/** Documents, settings and prices are cached for half a second. */
const OTHERS_KNOW_AFTER_MS = 550;

export interface FleetState extends Pick<LinkState, 'revision' | 'chatgpt_usage' | 'server_time'> {
  readingId: number | undefined;
}

export type HostState = Pick<LinkState, 'revision' | 'secure' | 'may_sync'>;

const revisionOf = (facts: unknown[]): string => sha256(JSON.stringify(facts)).slice(0, 16);

export function hostStateOf(host: Host): HostState {
  const may_sync = isOpen(host, Date.now());
  const { fqdn, secure, vip, credentialMode, forceIpv4, skipsTlsChecks, movingTo } = host;
  const overrides = [host.clientVersionOverride, host.modelOverride, host.reasoningEffortOverride];
  const facts = [fqdn, secure, may_sync, vip, credentialMode, forceIpv4, skipsTlsChecks, movingTo, ...overrides];
  return { revision: revisionOf(facts), secure, may_sync };
}

export const toLinkState = (fleet: FleetState, { revision, secure, may_sync }: HostState): LinkState => ({
  type: 'state',
  revision: fleet.revision + revision,
  secure,
  may_sync,
  chatgpt_usage: fleet.chatgpt_usage,
  server_time: fleet.server_time,
});

/**
 * A revision is a hash of what a sync gives, and no count of events. So no change can forget to announce itself, all
 * servers agree on it, and a restart sends no host syncing.
 */
@Injectable()
export class FleetStates {
  private readonly cached = new Cached(LOOK_EVERY_MS / 2, () => this.read());
  private seen?: { revision: string; at: number };

  constructor(
    private readonly config: Config,
    private readonly documents: DocumentStore,
    private readonly logins: LoginProvider,
    private readonly versions: VersionsService,
    private readonly pricing: PricingService,
    private readonly quota: QuotaService,
  ) {}

  /** A host may sync with another server, so a new revision is held back until that one's caches have it too. */
  async current(): Promise<FleetState> {
    const state = await this.cached.get();
    if (state.revision !== this.seen?.revision) this.seen = { revision: state.revision, at: performance.now() };
    const wait = this.seen.at + OTHERS_KNOW_AFTER_MS - performance.now();
    if (this.config.env.DATABASE_URL && wait > 0) await sleep(wait);
    return state;
  }

  private async read(): Promise<FleetState> {
    const { versions, ...policy } = await this.versions.status();
    const { login, health } = await this.logins.forHost(false);
    const quota = await this.quota.known();
    const revision = revisionOf([
      await this.documents.summaries(),
      // A refresh that has only begun brings nothing yet.
      [login?.digest, health.state === 'refreshing' ? 'ok' : health.state],
      [versions.client_version, versions.client_version_source === 'locked', versions.wrapper_sha256],
      policy,
      (await this.pricing.book()).forHosts().sha256,
    ]);
    const now = Date.now();
    return {
      revision,
      readingId: quota.latest?.id,
      chatgpt_usage: toQuotaReading(quota, now),
      server_time: wireTime(now),
    };
  }
}
