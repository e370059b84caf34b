import { Module } from '@nestjs/common';
import { ThreadsModule } from '../threads/threads.module';
import { TurnsModule } from '../turns/turns.module';
import { ApprovalsController } from './approvals.controller';
import { ApprovalsService } from './approvals.service';

@Module({
  imports: [ThreadsModule, TurnsModule],
  controllers: [ApprovalsController],
  providers: [ApprovalsService],
  exports: [ApprovalsService],
})
export class ApprovalsModule {}
