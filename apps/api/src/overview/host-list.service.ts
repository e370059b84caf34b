import type { ListedHost } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { LoginVault } from '../auth/login-vault';
import { HostUsersService } from '../hosts/host-users.service';
import { toHostRecord, toHostUserInfo } from '../hosts/host-views';
import { HostsService } from '../hosts/hosts.service';
import { toUsageTotals } from '../usage/sums';
import { UsageTotalsService } from '../usage/usage-totals.service';
import { PruningService } from '../hosts/pruning.service';
import { UsageRecordsService } from '../usage/usage-records.service';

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

  async list(): Promise<ListedHost[]> {
    await this.pruning.pruneAll();
    const [hosts, users, login, latest, month] = await Promise.all([
      this.hosts.list(),
      this.users.byHost(),
      this.vault.current(),
      this.records.latestByHost(),
      this.totals.thisMonthByHost(),
    ]);
    return hosts.map((host) => {
      const [digest = null] = host.recentDigests;
      return {
        ...toHostRecord(host),
        canonical_digest: digest,
        recent_digests: host.recentDigests,
        authed: digest !== null,
        auth_outdated: digest !== null && digest !== login?.digest,
        users: users.get(host.id)?.map(toHostUserInfo) ?? [],
        token_usage: latest.get(host.id) ?? null,
        token_usage_month: month.get(host.id) ?? toUsageTotals(),
      };
    });
  }
}
