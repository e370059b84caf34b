import type { ListedHost } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { LoginVault } from '../auth/login-vault';
import { HostUsersService } from '../hosts/host-users.service';
import { toHostRecord, toHostUserInfo } from '../hosts/host-views';
import { HostsService } from '../hosts/hosts.service';
import { toUsageTotals } from '../usage/sums';
import { UsageTotalsService } from '../usage/usage-totals.service';

@Injectable()
export class HostListService {
  constructor(
    private readonly hosts: HostsService,
    private readonly users: HostUsersService,
    private readonly vault: LoginVault,
    private readonly totals: UsageTotalsService,
  ) {}

  async list(): Promise<ListedHost[]> {
    const [hosts, users, login, latest, month] = await Promise.all([
      this.hosts.list(),
      this.users.byHost(),
      this.vault.current(),
      this.totals.latestByHost(),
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
