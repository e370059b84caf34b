import { Module } from '@nestjs/common';
import { JobsModule } from '../jobs/jobs.module';
import { AuditService } from './audit.service';

@Module({ imports: [JobsModule], providers: [AuditService], exports: [AuditService] })
export class AuditModule {}
