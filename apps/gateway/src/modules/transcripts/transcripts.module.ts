import { Module } from '@nestjs/common';
import { ThreadsModule } from '../threads/threads.module';
import { Transcripts } from './transcripts';
import { TranscriptsController } from './transcripts.controller';

@Module({
  imports: [ThreadsModule],
  controllers: [TranscriptsController],
  providers: [Transcripts],
  exports: [Transcripts],
})
export class TranscriptsModule {}
