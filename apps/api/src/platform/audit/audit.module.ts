import { Module } from '@nestjs/common';
import { AuditService } from './audit.service';
import { JobsModule } from '../jobs/jobs.module';

@Module({ imports: [JobsModule], providers: [AuditService], exports: [AuditService] })
export class AuditModule {}
