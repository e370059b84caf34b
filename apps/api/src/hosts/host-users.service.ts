import { groupBy, type HostUserInfo } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { AuditService } from '../audit/audit.service';
import { Database } from '../database/database';
import { HostUser } from './host-user.entity';
import { toHostUserInfo } from './host-views';

@Injectable()
export class HostUsersService {
  constructor(
    private readonly database: Database,
    private readonly audit: AuditService,
  ) {}

  /** Records the user, if one is named, and returns all of the host's users. */
  async record(hostId: number, username?: string, hostname?: string): Promise<HostUserInfo[]> {
    if (username !== undefined) {
      await this.database.write(async (tx) => {
        const key = { hostId, username };
        const seen = { lastSeen: Date.now(), ...(hostname && { hostname }) };
        const { affected } = await tx.manager.update(HostUser, key, seen);
        if (!affected) await tx.manager.insert(HostUser, { ...key, ...seen, firstSeen: seen.lastSeen });
        this.audit.record(tx, 'host.user', hostId, { username, hostname });
      });
    }
    const users = await this.database.reader.find(HostUser, { where: { hostId }, order: { username: 'ASC' } });
    return users.map(toHostUserInfo);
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
}
