import type { AuditLogEntry } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { wireTime } from '../common/time';
import { Database } from '../database/database';
import type { Transaction } from '../database/transaction';
import { AuditEvent } from './audit-event.entity';

/** Flat on purpose: there is no room for a request body or a login to slip in. */
export type AuditDetails = Record<string, string | number | boolean | null | undefined>;

@Injectable()
export class AuditService {
  constructor(private readonly database: Database) {}

  /** The event is committed with the change that it describes, or not at all. */
  record(tx: Transaction, action: string, hostId: number | null, details?: AuditDetails): void {
    tx.append(AuditEvent, { hostId, action, details: details ? JSON.stringify(details) : null, createdAt: Date.now() });
  }

  async recent(limit: number): Promise<AuditLogEntry[]> {
    const events = await this.database.reader.find(AuditEvent, { order: { id: 'DESC' }, take: limit });
    return events.map(({ id, hostId, action, details, createdAt }) => ({
      id,
      host_id: hostId,
      action,
      details,
      created_at: wireTime(createdAt),
    }));
  }
}
