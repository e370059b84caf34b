import { Module } from '@nestjs/common';
import { SettingsModule } from '../settings/settings.module';
import { JobsService } from './jobs.service';
import { PruningPause } from './pruning-pause';
import { Uptime } from './uptime';

const SHARED = [JobsService, PruningPause, Uptime];

@Module({ imports: [SettingsModule], providers: SHARED, exports: SHARED })
export class JobsModule {}
