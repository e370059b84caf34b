import { Module } from '@nestjs/common';
import { SettingsModule } from '../settings/settings.module';
import { JobsService } from './jobs.service';
import { PruningPause } from './pruning-pause';

@Module({ imports: [SettingsModule], providers: [JobsService, PruningPause], exports: [JobsService, PruningPause] })
export class JobsModule {}
