import { oldCodexWarning } from '@codex-fleet/codex';
import {
  allTokensOf,
  type HostSort,
  type ListedHost,
  type ListHostsResponse,
  type UsageTotals,
} from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { hostNotFound } from '../hosts/host-errors';
import { HostUsersService } from '../hosts/host-users.service';
import { toHostRecord, toHostUserInfo } from '../hosts/host-views';
import type { Host } from '../hosts/host.entity';
import { type HostIndexRow, HostsService } from '../hosts/hosts.service';
import { PruningService } from '../hosts/pruning.service';
import { toUsageTotals } from '../usage/sums';
import { UsageRecordsService } from '../usage/usage-records.service';
import { UsageTotalsService } from '../usage/usage-totals.service';
import { LoginVault } from '../vault/login-vault';
import type { HostListQuery } from './host-list.dto';

/** So that `web-2` comes before `web-10`. */
const NATURALLY = new Intl.Collator('en', { numeric: true });

@Injectable()
export class HostListService {
  constructor(
    private readonly hosts: HostsService,
    private readonly users: HostUsersService,
    private readonly vault: LoginVault,
    private readonly totals: UsageTotalsService,
    private readonly records: UsageRecordsService,
    private readonly pruning: PruningService,
  ) {}

  async list(query: HostListQuery): Promise<ListHostsResponse> {
    await this.pruning.pruneAll();
    const month = await this.totals.thisMonthByHost();
    const { page, per_page } = query;
    if (page === undefined) {
      const hosts = await this.describe(await this.hosts.list(), month);
      return { hosts, total: hosts.length };
    }
    const found = await this.search(query, month);
    const ids = found.slice((page - 1) * per_page, page * per_page).map(({ id }) => id);
    return { hosts: await this.describe(await this.hosts.getMany(ids), month, ids), total: found.length };
  }

  async one(id: number): Promise<ListedHost> {
    const [host] = await this.describe(
      await this.hosts.getMany([id]),
      new Map([[id, await this.totals.thisMonthOf(id)]]),
      [id],
    );
    if (!host) throw hostNotFound();
    return host;
  }

  private async search(
    { q, only, join_key, sort, direction }: HostListQuery,
    month: Map<number, UsageTotals>,
  ): Promise<HostIndexRow[]> {
    const text = q?.toLowerCase() ?? '';
    const withUser = text ? await this.users.hostsWithUser(text) : undefined;
    const found = (await this.hosts.index({ only, joinKeyId: join_key })).filter(
      ({ id, name, ip }) => name.includes(text) || ip?.includes(text) || withUser?.has(id),
    );
    const tokens = ({ id }: HostIndexRow) => month.get(id)?.total ?? 0;
    const allTokens = ({ id }: HostIndexRow) => allTokensOf(month.get(id) ?? toUsageTotals());
    const cost = ({ id }: HostIndexRow) => month.get(id)?.cost ?? 0;
    const comparisons: Record<HostSort, (a: HostIndexRow, b: HostIndexRow) => number> = {
      name: (a, b) => NATURALLY.compare(a.name, b.name),
      last_seen: (a, b) => (a.seen ?? 0) - (b.seen ?? 0),
      codex: (a, b) => NATURALLY.compare(a.codex ?? '', b.codex ?? ''),
      tokens: (a, b) => tokens(a) - tokens(b),
      all_tokens: (a, b) => allTokens(a) - allTokens(b),
      cost: (a, b) => cost(a) - cost(b),
    };
    return found.sort((a, b) => (direction === 'asc' ? comparisons[sort](a, b) : comparisons[sort](b, a)));
  }

  private async describe(hosts: Host[], month: Map<number, UsageTotals>, ids?: number[]): Promise<ListedHost[]> {
    const [users, login, latest] = await Promise.all([
      this.users.byHost(ids),
      this.vault.current(),
      this.records.latestByHost(ids),
    ]);
    return hosts.map((host) => {
      const [digest = null] = host.recentDigests;
      return {
        ...toHostRecord(host),
        canonical_digest: digest,
        recent_digests: host.recentDigests,
        authed: digest !== null,
        client_version_override_warning: oldCodexWarning(host.clientVersionOverride) ?? null,
        auth_outdated: digest !== null && digest !== login?.digest,
        users: users.get(host.id)?.map(toHostUserInfo) ?? [],
        token_usage: latest.get(host.id) ?? null,
        token_usage_month: month.get(host.id) ?? toUsageTotals(),
      };
    });
  }
}
