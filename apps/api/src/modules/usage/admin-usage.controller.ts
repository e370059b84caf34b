import type {
  BreakdownResponse,
  CostHistoryResponse,
  IngestsResponse,
  RecentUsageResponse,
  TokensResponse,
  UsageSeriesResponse,
} from '@codex-fleet/contracts';
import { Controller, Get, Query, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Config } from '../../platform/config/config';
import { DaysQuery, LimitQuery } from '../../platform/http/queries';
import { BreakdownQuery, ExportQuery, IngestsQuery, SeriesQuery } from './admin-usage.dto';
import { CostHistoryService } from './cost-history.service';
import { UsageExportService } from './usage-export.service';
import { UsageRecordsService } from './usage-records.service';
import { UsageSeriesService } from './usage-series.service';
import { UsageTotalsService } from './usage-totals.service';

@Controller('admin')
export class AdminUsageController {
  constructor(
    private readonly config: Config,
    private readonly costs: CostHistoryService,
    private readonly totals: UsageTotalsService,
    private readonly series: UsageSeriesService,
    private readonly records: UsageRecordsService,
    private readonly exporter: UsageExportService,
  ) {}

  /** The latest usage entries. */
  @Get('usage')
  async recent(@Query() { limit }: LimitQuery): Promise<RecentUsageResponse> {
    return { usages: await this.records.recent(limit) };
  }

  /** The reports that hosts have sent, with search, sorting and paging. */
  @Get('usage/ingests')
  ingests(@Query() query: IngestsQuery): Promise<IngestsResponse> {
    return this.records.ingests(query);
  }

  /** Tokens and cost for each UTC day. */
  @Get('usage/cost-history')
  costHistory(@Query() { days }: DaysQuery): Promise<CostHistoryResponse> {
    return this.costs.history(days);
  }

  /** Tokens and cost for each UTC day of a range, by kind of token, or for the six largest models or hosts and the rest. */
  @Get('usage/series')
  getSeries(@Query() query: SeriesQuery): Promise<UsageSeriesResponse> {
    return this.series.series(query);
  }

  /** Totals for each host or model over a range of UTC days, the most costly first. */
  @Get('usage/breakdown')
  async breakdown(@Query() query: BreakdownQuery): Promise<BreakdownResponse> {
    const { by, from = null, to = null } = query;
    return {
      by,
      from,
      to,
      currency: this.config.env.PRICING_CURRENCY,
      rows: await this.totals.breakdown(by, query.bounds()),
    };
  }

  /** Daily totals for each host and model, or the entries themselves, as CSV. */
  @Get('usage/export')
  async exportCsv(@Query() query: ExportQuery, @Res() response: Response): Promise<void> {
    await this.exporter.writeCsv(query.rows, query.bounds(), response.attachment(`codex-usage-${query.rows}.csv`));
  }

  /** Totals for each distinct `line`, the largest first. */
  @Get('tokens')
  async tokens(@Query() { limit }: LimitQuery): Promise<TokensResponse> {
    return { tokens: await this.records.byLine(limit) };
  }
}
