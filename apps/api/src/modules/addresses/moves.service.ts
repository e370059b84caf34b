import type { AddressUse, MoveHostsRequest } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { IsNull, Not, Or } from 'typeorm';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import { HostChanges } from '../hosts/host-changes';
import { HostEntity } from '../hosts/host.entity';

/** A host learns a new address as an update of its `cdx`, which it takes only if it can reach the server there. */
@Injectable()
export class MovesService {
  constructor(
    private readonly database: Database,
    private readonly changes: HostChanges,
    private readonly audit: AuditService,
  ) {}

  /** Resolves to how many hosts it concerns. Ephemeral ones will be gone soon, and are left alone. */
  move({ to, from }: MoveHostsRequest): Promise<number> {
    const elsewhere = to === undefined ? { movingTo: Not(IsNull()) } : { serverUrl: Or(IsNull(), Not(to)) };
    const where = { ephemeral: false, ...elsewhere, ...(from && { serverUrl: from }) };
    return this.database.write(async (tx) => {
      const hosts = await tx.manager.countBy(HostEntity, where);
      await tx.manager.update(HostEntity, where, { movingTo: to ?? null });
      // One that is there already may have been told of a third address.
      if (to && !from) await tx.manager.update(HostEntity, { serverUrl: to }, { movingTo: null });
      this.changes.note(tx);
      this.audit.record(tx, 'admin.address.move', null, { to, from, hosts });
      return hosts;
    });
  }

  countBy(column: 'server_url' | 'moving_to'): Promise<AddressUse[]> {
    return this.database.reader.query(
      `SELECT ${column} AS url, COUNT(*) AS hosts FROM hosts WHERE ephemeral = 0 AND ${column} IS NOT NULL ${column === 'moving_to' ? "AND moving_to <> COALESCE(server_url, '')" : ''} GROUP BY ${column} ORDER BY 2 DESC, 1 LIMIT 100`,
    );
  }
}
