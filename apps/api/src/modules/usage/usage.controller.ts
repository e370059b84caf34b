import { ValidationFailed } from '@codex-fleet/backend/api-error';
import { BodyIs } from '@codex-fleet/backend/body-is';
import { LOGGER, type Logger } from '@codex-fleet/backend/logger';
import { describeError, type RecordUsageResponse } from '@codex-fleet/contracts';
import { Body, Controller, Inject, Post } from '@nestjs/common';
import { ClientAddress } from '../../platform/http/caller';
import { CurrentHost, HostRoute } from '../hosts/host-key.guard';
import type { Host } from '../hosts/host.entity';
import { UsageIngestService } from './usage-ingest.service';
import { earlierIdsIn, parseUsageReport } from './usage-report';

@Controller('usage')
export class UsageController {
  constructor(
    private readonly ingest: UsageIngestService,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Records usage. Bad input and failures are HTTP 200 too, with `recorded: false`. */
  @Post()
  @HostRoute({ whileClosed: true })
  @BodyIs('UsageEntryRequest', 'UsageBatchRequest')
  async record(
    @CurrentHost() host: Host,
    @ClientAddress() ip: string | undefined,
    @Body() body: unknown,
  ): Promise<RecordUsageResponse> {
    try {
      const result = await this.ingest.record(host, ip, parseUsageReport(body, Date.now()), earlierIdsIn(body));
      // A lone entry's fields also stand at the top level.
      return result.usages.length === 1 ? Object.assign({}, result.usages[0], result) : result;
    } catch (err) {
      if (err instanceof ValidationFailed) return { recorded: false, reason: describeError(err), retry: false };
      this.logger.error({ err }, 'Could not store usage');
      return { recorded: false, reason: 'The server could not store the usage. Send it again later.', retry: true };
    }
  }
}
