import type { HostUserInfo } from '@codex-fleet/contracts';
import { groupBy } from '@codex-fleet/util/collections';
import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/transaction';
import { HostUser } from './host-user.entity';
import { toHostUserInfo } from './host-views';
import { StorageLimitReached } from './storage-limit';

const MAX_USERS = 1000;

const tooManyUsers = () =>
  new StorageLimitReached(
    `A host may record ${MAX_USERS} users, and this one has no room for another. An admin can clear its list with DELETE /admin/hosts/{id}/users`,
  );

@Injectable()
export class HostUsersService {
  constructor(
    private readonly database: Database,
    private readonly audit: AuditService,
  ) {}

  /** Records the user, if one is named, and returns all of the host's users. */
  async record(hostId: number, username?: string, hostname?: string): Promise<HostUserInfo[]> {
    if (username !== undefined) {
      const refusal = await this.database.write((tx) => this.note(tx, hostId, username, hostname));
      if (refusal) throw refusal;
    }
    const users = await this.database.reader.find(HostUser, { where: { hostId }, order: { username: 'ASC' } });
    return users.map(toHostUserInfo);
  }

  /** Resolves to how many there were. */
  forgetAll(hostId: number): Promise<number> {
    return this.database.write(async (tx) => {
      const users = (await tx.manager.delete(HostUser, { hostId })).affected ?? 0;
      this.audit.record(tx, 'admin.host.clear_users', hostId, { users });
      return users;
    });
  }

  /** Of these hosts, or of all. */
  async byHost(ids?: number[]): Promise<Map<number, HostUser[]>> {
    const users = await this.database.reader.find(HostUser, {
      where: ids && { hostId: In(ids) },
      order: { username: 'ASC' },
    });
    return groupBy(users, (user) => user.hostId);
  }

  /** @param text in lower case */
  async hostsWithUser(text: string): Promise<Set<number>> {
    const sql = 'SELECT host_id FROM host_users WHERE INSTR(LOWER(username), ?) > 0';
    return new Set((await this.database.reader.query<{ host_id: number }[]>(sql, [text])).map((row) => row.host_id));
  }

  private async note(
    tx: Transaction,
    hostId: number,
    username: string,
    hostname: string | undefined,
  ): Promise<StorageLimitReached | undefined> {
    await tx.lock('host users');
    const key = { hostId, username };
    const seen = { lastSeen: Date.now(), ...(hostname && { hostname }) };
    const { affected } = await tx.manager.update(HostUser, key, seen);
    if (!affected) {
      if ((await tx.manager.countBy(HostUser, { hostId })) >= MAX_USERS) return tooManyUsers();
      await tx.manager.insert(HostUser, { ...key, ...seen, firstSeen: seen.lastSeen });
    }
    this.audit.record(tx, 'host.user', hostId, { username, hostname });
    return undefined;
  }
}
