import { Module } from '@nestjs/common';
import { ApprovalsModule } from '../approvals/approvals.module';
import { ThreadsModule } from '../threads/threads.module';
import { Compactions } from './compactions';
import { EventRelay } from './event-relay';
import { StreamsController } from './streams.controller';

@Module({
  imports: [ApprovalsModule, ThreadsModule],
  controllers: [StreamsController],
  providers: [Compactions, EventRelay],
})
export class StreamsModule {}
