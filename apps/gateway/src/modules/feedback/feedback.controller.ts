import { IsFlag, IsLine, IsText, Optional } from '@codex-fleet/backend/fields';
import { LOGGER, type Logger } from '@codex-fleet/backend/logger';
import type { FeedbackRequest, FeedbackResponse } from '@codex-fleet/contracts/gateway';
import { Body, Controller, HttpCode, Inject, Post } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { Codex } from '../../platform/codex/codex';
import { EventLog, GLOBAL } from '../../platform/events/event-log';
import { threadIdOf } from '../../platform/http/inputs';
import { ThreadCatalogue } from '../threads/thread-catalogue';

class FeedbackDto implements FeedbackRequest {
  @IsLine(100) classification!: string;
  @Optional() @IsText(100_000) reason?: string;
  @Optional() @IsLine(100) thread_id?: string;
  @Optional() @IsFlag() include_logs = false;
}

@Controller('api/v2/feedback')
export class FeedbackController {
  constructor(
    private readonly codex: Codex,
    private readonly catalogue: ThreadCatalogue,
    private readonly log: EventLog,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Sends feedback to OpenAI in the background. `feedback/completed` on the global stream tells how it went. */
  @Post()
  @HttpCode(201)
  async send(@Body() { classification, reason, thread_id, include_logs }: FeedbackDto): Promise<FeedbackResponse> {
    const thread = thread_id === undefined ? undefined : await this.catalogue.read(threadIdOf(thread_id));
    const threadId = thread?.id ?? randomUUID();
    // With the logs, Codex adds the rollout by itself.
    const extraLogFiles = thread?.path && !include_logs ? [thread.path] : [];
    this.codex
      .request('feedback/upload', { classification, reason, threadId, includeLogs: include_logs, extraLogFiles })
      .then(
        () => this.announce(threadId, null),
        (error: unknown) => this.announce(threadId, (error as Error).message),
      );
    return { success: true, thread_id: threadId };
  }

  private announce(thread_id: string, error: string | null): void {
    if (error) this.logger.warn({ reason: error }, 'Feedback was not sent');
    this.log.publish([GLOBAL], { event: 'feedback/completed', data: { thread_id, success: !error, error } });
  }
}
