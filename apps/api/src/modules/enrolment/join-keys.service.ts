import { ApiError } from '@codex-fleet/backend/api-error';
import {
  type CreateJoinKeyRequest,
  type CreateJoinKeyResponse,
  JOIN_KEY_HOURS,
  JOIN_KEY_VARIABLE,
  type ListedJoinKey,
  type RevokeJoinKeyResponse,
  usageIdOfJoinKey,
} from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { HOUR } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { randomBytes } from 'node:crypto';
import { IsNull } from 'typeorm';
import { AuditService } from '../../platform/audit/audit.service';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import type { CommandAddress } from '../addresses/command-address';
import { nameTaken } from '../hosts/host-errors';
import { HostEntity } from '../hosts/host.entity';
import { HostsService } from '../hosts/hosts.service';
import { JoinKeyEntity } from '../hosts/join-key.entity';
import { PruningService } from '../hosts/pruning.service';
import { toUsageTotals } from '../usage/sums';
import { UsageTotalsService } from '../usage/usage-totals.service';
import { LoginVault } from '../vault/login-vault';
import { curlFor } from './installer';
import { toJoinKey } from './join-key-state';

/** So that other writes get their turn while thousands of hosts are removed. */
const HOSTS_PER_WRITE = 100;
const NO_REFRESHER =
  "A join key's hosts get the access token only, and with AUTH_RUNNER=off nothing refreshes it. Turn the runner on, or give the fleet an API key.";

@Injectable()
export class JoinKeysService {
  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly hosts: HostsService,
    private readonly pruning: PruningService,
    private readonly totals: UsageTotalsService,
    private readonly vault: LoginVault,
    private readonly audit: AuditService,
  ) {}

  async create(request: CreateJoinKeyRequest, address: CommandAddress): Promise<CreateJoinKeyResponse> {
    const { name, ephemeral = false, max_uses = null, expires_in_hours = JOIN_KEY_HOURS.usual } = request;
    // Charts go by name, and would add the two up.
    if (ephemeral && (await this.hosts.hasAny({ foldedFqdn: name.toLowerCase(), ephemeral: false })))
      throw nameTaken(name);
    const key = `cfj_${randomBytes(32).toString('hex')}`;
    const now = Date.now();
    const expiresAt = Math.round(now + expires_in_hours * HOUR);
    const row = {
      name,
      keyHash: sha256(key),
      ephemeral,
      uses: 0,
      maxUses: max_uses,
      expiresAt,
      revokedAt: null,
      createdAt: now,
    };
    const id = await this.database.write((tx) => {
      this.audit.record(tx, 'admin.join_key.create', null, { name, ephemeral, max_uses, expires_in_hours });
      return tx.insert(JoinKeyEntity, row);
    });
    const curl = curlFor(address, '/join');
    return {
      join_key: { ...toJoinKey({ id, ...row }), key },
      command: `${curl} | ${JOIN_KEY_VARIABLE}=${key} bash`,
      command_without_key: `${curl} | bash`,
      warning: address.warning ?? ((await this.lacksRefresher()) ? NO_REFRESHER : undefined),
    };
  }

  /** The newest first. */
  async list(): Promise<ListedJoinKey[]> {
    await this.pruning.pruneAll();
    const { reader } = this.database;
    const keys = await reader.find(JoinKeyEntity, { order: { id: 'DESC' } });
    const counts = await reader.query<{ id: number; hosts: number }[]>(
      'SELECT join_key_id AS id, COUNT(*) AS hosts FROM hosts WHERE join_key_id IS NOT NULL GROUP BY join_key_id',
    );
    const hostsOf = new Map(counts.map(({ id, hosts }) => [id, hosts]));
    const month = await this.totals.thisMonthByHost();
    return keys.map((key) => ({
      ...toJoinKey(key),
      hosts: hostsOf.get(key.id) ?? 0,
      token_usage_month: key.ephemeral ? (month.get(usageIdOfJoinKey(key.id)) ?? toUsageTotals()) : null,
    }));
  }

  /** A key that is revoked already may be named again, to remove its hosts. */
  async revoke(id: number, removesHosts: boolean): Promise<RevokeJoinKeyResponse> {
    const key = await this.database.write(async (tx) => {
      const { affected } = await tx.manager.update(
        JoinKeyEntity,
        { id, revokedAt: IsNull() },
        { revokedAt: Date.now() },
      );
      const revoked = await tx.manager.findOneBy(JoinKeyEntity, { id });
      if (affected) this.audit.record(tx, 'admin.join_key.revoke', null, { name: revoked?.name });
      return revoked;
    });
    if (!key) throw new ApiError(404, 'Join key not found');
    return { join_key: toJoinKey(key), removed_hosts: removesHosts ? await this.removeHostsOf(id) : 0 };
  }

  private async removeHostsOf(joinKeyId: number): Promise<number> {
    for (let total = 0; ;) {
      const removed = await this.database.write(async (tx) => {
        const hosts = await tx.manager.find(HostEntity, { where: { joinKeyId }, take: HOSTS_PER_WRITE });
        for (const host of hosts) await this.hosts.delete(tx, host, 'admin.host.delete');
        return hosts.length;
      });
      total += removed;
      if (removed < HOSTS_PER_WRITE) return total;
    }
  }

  /** A fleet with no login yet will most likely get one from ChatGPT. */
  private async lacksRefresher(): Promise<boolean> {
    const login = await this.vault.current();
    return this.config.runnerMode === 'off' && (!login || login.refreshTokenHash !== undefined);
  }
}
