import { Module } from '@nestjs/common';
import { FleetModule } from '../fleet/fleet.module';
import { GoalsController } from './goals.controller';
import { LiveThreads } from './live-threads';
import { TerminalsController } from './terminals.controller';
import { ThreadCatalogue } from './thread-catalogue';
import { ThreadLoader } from './thread-loader';
import { ThreadOverrides } from './thread-overrides';
import { ThreadsController } from './threads.controller';
import { ThreadsService } from './threads.service';

@Module({
  imports: [FleetModule],
  controllers: [ThreadsController, GoalsController, TerminalsController],
  providers: [LiveThreads, ThreadCatalogue, ThreadLoader, ThreadOverrides, ThreadsService],
  exports: [LiveThreads, ThreadCatalogue, ThreadLoader, ThreadsService],
})
export class ThreadsModule {}
