import type { AuditAction, AuditLogEntry } from '@codex-fleet/contracts';
import { wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { MoreThan } from 'typeorm';
import { Config } from '../config/config';
import { Database } from '../database/database';
import type { Transaction } from '../database/transaction';
import { JobsService } from '../jobs/jobs.service';
import { purge } from '../jobs/purge';
import { AuditEvent } from './audit-event.entity';

/** Flat on purpose: there is no room for a request body or a login to slip in. */
export type AuditDetails = Record<string, string | number | boolean | null | undefined>;

export interface AuditFilter {
  before?: number;
  host_id?: number;
  /** The start of an action's name. */
  action?: string;
  q?: string;
}

const toEntry = ({ id, hostId, action, details, createdAt }: AuditEvent): AuditLogEntry => ({
  id,
  host_id: hostId,
  action,
  details,
  created_at: wireTime(createdAt),
});

@Injectable()
export class AuditService {
  constructor(
    private readonly database: Database,
    config: Config,
    jobs: JobsService,
  ) {
    jobs.defineRetention('log retention', config.env.LOG_RETENTION_DAYS, (expiry) =>
      purge(database, { entity: AuditEvent }, expiry),
    );
  }

  /** The event is committed with the change that it describes, or not at all. */
  record(tx: Transaction, action: AuditAction, hostId: number | null, details?: AuditDetails): void {
    tx.append(AuditEvent, { hostId, action, details: details ? JSON.stringify(details) : null, createdAt: Date.now() });
  }

  countSince(action: AuditAction, time: number): Promise<number> {
    return this.database.reader.countBy(AuditEvent, { action, createdAt: MoreThan(time) });
  }

  async recent(limit: number, onlyAction?: AuditAction): Promise<AuditLogEntry[]> {
    const events = await this.database.reader.find(AuditEvent, {
      where: onlyAction ? { action: onlyAction } : {},
      order: { id: 'DESC' },
      take: limit,
    });
    return events.map(toEntry);
  }

  async search(limit: number, { before, host_id, action, q }: AuditFilter): Promise<AuditLogEntry[]> {
    const query = this.database.reader.createQueryBuilder(AuditEvent, 'event');
    if (before) query.andWhere('event.id < :before', { before });
    if (host_id) query.andWhere('event.host_id = :host_id', { host_id });
    // INSTR and not LIKE, so that % and _ are plain text.
    if (action) query.andWhere('INSTR(event.action, :action) = 1', { action });
    if (q) query.andWhere('(INSTR(event.action, LOWER(:q)) > 0 OR INSTR(LOWER(event.details), LOWER(:q)) > 0)', { q });
    return (await query.orderBy('event.id', 'DESC').limit(limit).getMany()).map(toEntry);
  }
}
