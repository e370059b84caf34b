import { highestVersion } from '@codex-fleet/codex';
import { Cached } from '@codex-fleet/util/cached';
import { sumOf } from '@codex-fleet/util/collections';
import { instantToMillis, parseInstant } from '@codex-fleet/util/instant';
import { DAY, HOUR, isAhead, MINUTE, SECOND } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/transaction';
import { countCalls, type ReportedVersions } from './count-calls';
import { forgetFutureTimes } from './future-times';
import { type Host, HostEntity } from './host.entity';
import { endAfterCall } from './insecure-window';
import { tokenTimesOf } from './presence';
import { parseServerUrl } from './server-url';

export const DIGESTS_KEPT = 3;

interface Login {
  digest: string;
  lastRefresh: string;
  expiresAt?: number;
}

/** What hosts have been told, and what they have said of themselves. */
@Injectable()
export class HostActivityService {
  private readonly highestReported = new Cached(5 * SECOND, async () => {
    const rows = await this.database.reader.query<{ version: string }[]>(
      'SELECT DISTINCT client_version AS version FROM hosts WHERE client_version IS NOT NULL',
    );
    return highestVersion(rows.map(({ version }) => version)) ?? null;
  });

  constructor(private readonly database: Database) {}

  highestClientVersion(): Promise<string | null> {
    return this.highestReported.get();
  }

  /** How old, on average, the logins are that hosts were last told about. */
  async averageLoginAgeDays(): Promise<number | null> {
    const groups = await this.database.reader.query<{ last_refresh: string; hosts: number }[]>(
      'SELECT last_refresh, COUNT(*) AS hosts FROM hosts WHERE last_refresh IS NOT NULL GROUP BY last_refresh',
    );
    const ageOf = (time: string) => Math.max(0, Date.now() - instantToMillis(parseInstant(time) ?? 0n)) / DAY;
    const hosts = sumOf(groups, (group) => group.hosts);
    return hosts > 0 ? sumOf(groups, (group) => ageOf(group.last_refresh) * group.hosts) / hosts : null;
  }

  /** Any call shows that a host is alive. Pruning counts in days, so but for a temporary host one write an hour is enough. */
  async keepAlive(host: Host): Promise<void> {
    const now = Date.now();
    if (isAhead(host.updatedAt, now))
      await this.database.write(({ manager }) => forgetFutureTimes(manager, { id: host.id }));
    else if (now - host.updatedAt > (host.idleLimitMinutes ? MINUTE : HOUR))
      await this.database.write(({ manager }) => manager.update(HostEntity, host.id, { updatedAt: now }));
  }

  /** Counts a call to `/auth` or `/sync`, and returns the host as it now is. */
  async recordCall(tx: Transaction, host: Host, versions: ReportedVersions, holdsWindowOpen = true): Promise<Host> {
    const now = Date.now();
    tx.gather(countCalls, { hostId: host.id, ...versions });
    if (versions.clientVersion !== host.clientVersion) tx.afterCommit(() => this.highestReported.forget());
    const called = { ...host, ...versions, apiCalls: host.apiCalls + 1, lastSeenAt: now, updatedAt: now };
    return holdsWindowOpen ? this.slideWindow(tx, called) : called;
  }

  async slideWindow(tx: Transaction, host: Host): Promise<Host> {
    const end = endAfterCall(host, Date.now());
    if (end === undefined) return host;
    // A window that an admin has closed meanwhile has no end, so this leaves it closed.
    await tx.manager.query('UPDATE hosts SET insecure_enabled_until = ? WHERE id = ? AND insecure_enabled_until < ?', [
      end,
      host.id,
      end,
    ]);
    return { ...host, insecureEnabledUntil: end };
  }

  /** Notes which of the server's addresses the host has, and returns the host as it now is. */
  async recordServerUrl(tx: Transaction, host: Host, reported = ''): Promise<Host> {
    if (reported === host.serverUrl && reported !== host.movingTo) return host;
    const serverUrl = parseServerUrl(reported);
    if (!serverUrl) return host;
    const changes = { serverUrl, ...(serverUrl === host.movingTo && { movingTo: null }) };
    await tx.manager.update(HostEntity, host.id, changes);
    return { ...host, ...changes };
  }

  /** Notes that the host has been told about this login, and returns the host as it now is. */
  async recordLogin(tx: Transaction, host: Host, { digest, lastRefresh, ...login }: Login): Promise<Host> {
    const expiresAt = login.expiresAt ?? null;
    if (host.recentDigests[0] === digest && host.tokenExpiresAt === expiresAt) return host;
    const changes = {
      lastRefresh,
      ...tokenTimesOf(expiresAt, Date.now()),
      recentDigests: [...new Set([digest, ...host.recentDigests])].slice(0, DIGESTS_KEPT),
    };
    await tx.manager.update(HostEntity, host.id, changes);
    return { ...host, ...changes };
  }
}
