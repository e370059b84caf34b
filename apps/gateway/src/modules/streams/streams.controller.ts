import { Controller, Get, Headers, Res } from '@nestjs/common';
import { ApiHeader } from '@nestjs/swagger';
import type { Response } from 'express';
import { EventLog, GLOBAL } from '../../platform/events/event-log';
import { EventStream } from '../../platform/events/event-stream';
import { ThreadId } from '../../platform/http/inputs';
import { ApprovalsService } from '../approvals/approvals.service';
import { ThreadCatalogue } from '../threads/thread-catalogue';
import { EventRelay } from './event-relay';

@Controller('api/v2')
@ApiHeader({ name: 'last-event-id', required: false, description: 'Replays what came after this event.' })
export class StreamsController {
  constructor(
    private readonly log: EventLog,
    private readonly relay: EventRelay,
    private readonly catalogue: ThreadCatalogue,
    private readonly approvals: ApprovalsService,
  ) {}

  /** Server-sent events that have no thread, and those that change the list of threads. See GatewayEvents. */
  @Get('events')
  global(@Headers('last-event-id') lastEventId: string | undefined, @Res() response: Response): void {
    EventStream.serve(this.log, response, { channel: GLOBAL, lastEventId, opening: [] });
  }

  /** A thread's server-sent events. See GatewayEvents. */
  @Get('threads/:thread_id/events')
  async ofThread(
    @ThreadId() threadId: string,
    @Headers('last-event-id') lastEventId: string | undefined,
    @Res() response: Response,
  ): Promise<void> {
    await this.catalogue.requireExisting(threadId);
    const opening = [...this.relay.announcementOf(threadId), ...this.approvals.announcementsFor(threadId)];
    EventStream.serve(this.log, response, { channel: threadId, lastEventId, opening });
  }
}
