import { Module } from '@nestjs/common';
import { AttachmentsModule } from '../attachments/attachments.module';
import { FleetModule } from '../fleet/fleet.module';
import { ThreadsModule } from '../threads/threads.module';
import { TurnInputs } from './turn-inputs';
import { TurnsController } from './turns.controller';
import { TurnsService } from './turns.service';

@Module({
  imports: [AttachmentsModule, FleetModule, ThreadsModule],
  controllers: [TurnsController],
  providers: [TurnInputs, TurnsService],
  exports: [TurnsService],
})
export class TurnsModule {}
