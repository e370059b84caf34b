import type { AuditLogResponse } from '@codex-fleet/contracts';
import { Controller, Get, Query } from '@nestjs/common';
import { LimitQuery } from '../http/queries';
import { AuditService } from './audit.service';

@Controller('admin/logs')
export class AuditController {
  constructor(private readonly audit: AuditService) {}

  /** The audit log, newest first. */
  @Get()
  async list(@Query() { limit }: LimitQuery): Promise<AuditLogResponse> {
    return { logs: await this.audit.recent(limit) };
  }
}
