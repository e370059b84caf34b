import { Controller, Get, Res } from '@nestjs/common';
import type { Response } from 'express';
import { GatewayError } from '../../platform/http/gateway-error';
import { ThreadId } from '../../platform/http/inputs';
import { ThreadCatalogue } from '../threads/thread-catalogue';
import { Transcripts } from './transcripts';

@Controller('api/v2/threads/:thread_id/export')
export class TranscriptsController {
  constructor(
    private readonly catalogue: ThreadCatalogue,
    private readonly transcripts: Transcripts,
  ) {}

  /** Downloads a thread's messages as Markdown. */
  @Get()
  async export(@ThreadId() threadId: string, @Res() response: Response): Promise<void> {
    const { path, name } = await this.catalogue.read(threadId);
    if (!path) throw new GatewayError('NOT_FOUND', `Rollout file not found for thread: ${threadId}`);
    await this.transcripts.send(response, path, name ?? undefined);
  }
}
