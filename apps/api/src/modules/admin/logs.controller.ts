import { IsInteger, IsLine, Optional } from '@codex-fleet/backend/fields';
import type { AuditLogResponse } from '@codex-fleet/contracts';
import { Controller, Get, Query } from '@nestjs/common';
import { type AuditFilter, AuditService } from '../../platform/audit/audit.service';
import { LimitQuery } from '../../platform/http/queries';
import { HostsService } from '../hosts/hosts.service';

class AuditLogQuery extends LimitQuery implements AuditFilter {
  @Optional() @IsInteger(1) before?: number;
  @Optional() @IsInteger(1) host_id?: number;
  @Optional() @IsLine(64) action?: string;
  @Optional() @IsLine(255) q?: string;
}

@Controller('admin/logs')
export class AuditLogController {
  constructor(
    private readonly audit: AuditService,
    private readonly hosts: HostsService,
  ) {}

  /** The audit log, newest first. `action` is the start of an action's name, and `before` the last id of the page before. */
  @Get()
  async list(@Query() query: AuditLogQuery): Promise<AuditLogResponse> {
    const logs = await this.audit.search(query.limit, query);
    const names = await this.hosts.namesOf(logs.flatMap(({ host_id }) => host_id ?? []));
    return { logs: logs.map((log) => ({ ...log, host_fqdn: names.get(log.host_id ?? 0) ?? null })) };
  }
}
