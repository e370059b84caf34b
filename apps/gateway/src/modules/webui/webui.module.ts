import { Module } from '@nestjs/common';
import { FleetModule } from '../fleet/fleet.module';
import { MemoryModule } from '../memory/memory.module';
import { ThreadsModule } from '../threads/threads.module';
import { TranscriptsModule } from '../transcripts/transcripts.module';
import { TurnsModule } from '../turns/turns.module';
import { Broadcaster } from './broadcaster';
import { Conversation } from './conversation';
import { ConversationController } from './conversation.controller';
import { ProjectHistory } from './project-history';
import { SessionFiles } from './session-files';
import { SessionFilesController } from './session-files.controller';
import { WebUiSettings } from './webui-settings';

@Module({
  imports: [FleetModule, MemoryModule, ThreadsModule, TranscriptsModule, TurnsModule],
  controllers: [ConversationController, SessionFilesController],
  providers: [Broadcaster, Conversation, ProjectHistory, SessionFiles, WebUiSettings],
})
export class WebUiModule {}
