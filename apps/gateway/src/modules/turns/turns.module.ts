import { Module } from '@nestjs/common';
import { AttachmentsModule } from '../attachments/attachments.module';
import { FleetModule } from '../fleet/fleet.module';
import { MemoryModule } from '../memory/memory.module';
import { ThreadsModule } from '../threads/threads.module';
import { TurnHistory } from './turn-history';
import { TurnInputs } from './turn-inputs';
import { TurnsController } from './turns.controller';
import { TurnsService } from './turns.service';

@Module({
  imports: [AttachmentsModule, FleetModule, MemoryModule, ThreadsModule],
  controllers: [TurnsController],
  providers: [TurnHistory, TurnInputs, TurnsService],
  exports: [TurnsService],
})
export class TurnsModule {}
