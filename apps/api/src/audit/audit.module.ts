import { Module } from '@nestjs/common';
import { AuditController } from './audit.controller';
import { AuditService } from './audit.service';
import { JobsModule } from '../jobs/jobs.module';

@Module({ imports: [JobsModule], controllers: [AuditController], providers: [AuditService], exports: [AuditService] })
export class AuditModule {}
