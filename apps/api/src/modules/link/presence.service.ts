import { HEARTBEAT_MS } from '@codex-fleet/contracts';
import { chunksOf } from '@codex-fleet/util/collections';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { In } from 'typeorm';
import { Database } from '../../platform/database/database';
import { type BulkWork, ROWS_PER_STATEMENT } from '../../platform/database/transaction';
import { forgetFutureTimes } from '../hosts/future-times';
import { type Host, HostEntity } from '../hosts/host.entity';
import { ONLINE_FOR, serviceStateOf } from '../hosts/presence';

/** Keeps in the database who is online, so that every server knows. Being online also keeps a host from being pruned. */
@Injectable()
export class PresenceService {
  private readonly server = randomUUID();
  private readonly markLinked = this.marking(this.server);
  private readonly markPolling = this.marking(null);

  constructor(private readonly database: Database) {}

  async linked(ids: number[]): Promise<void> {
    await this.database.write((tx) => tx.gather(this.markLinked, ids));
  }

  async polled(host: Host): Promise<void> {
    const now = Date.now();
    const isFresh =
      serviceStateOf(host, now) !== 'offline' && (host.onlineUntil ?? 0) > now + ONLINE_FOR - HEARTBEAT_MS;
    if (!isFresh) await this.database.write((tx) => tx.gather(this.markPolling, [host.id]));
  }

  /** The host may have linked to another server meanwhile. */
  async left(id: number): Promise<void> {
    await this.database.write((tx) => tx.gather(this.markLeft, id));
  }

  async removed(id: number): Promise<void> {
    await this.database.write(({ manager }) => manager.update(HostEntity, id, { onlineUntil: null, linkedTo: null }));
  }

  private readonly markLeft: BulkWork<number, never> = async ({ manager }, ids) => {
    await manager.update(HostEntity, { id: In(ids), linkedTo: this.server }, { onlineUntil: 0, linkedTo: null });
    return [];
  };

  private marking(linkedTo: string | null): BulkWork<number[], never> {
    return async ({ manager }, lists) => {
      const now = Date.now();
      for (const ids of chunksOf(lists.flat(), ROWS_PER_STATEMENT)) {
        await forgetFutureTimes(manager, { id: In(ids) });
        const changes = { linkedTo, onlineUntil: now + ONLINE_FOR, lastSeenAt: now, updatedAt: now };
        await manager.update(HostEntity, { id: In(ids) }, changes);
      }
      return [];
    };
  }
}
