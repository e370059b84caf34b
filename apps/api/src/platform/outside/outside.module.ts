import { Module } from '@nestjs/common';
import { JobsModule } from '../jobs/jobs.module';
import { OutsideService } from './outside.service';

/** Calls to the outside are made from jobs, so whoever needs one needs both. */
@Module({ imports: [JobsModule], providers: [OutsideService], exports: [OutsideService, JobsModule] })
export class OutsideModule {}
