import { type CostHistoryPoint, type CostHistoryResponse, toMoney } from '@codex-fleet/contracts';
import { DAY, utcDay, wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { PricingService } from '../pricing/pricing.service';
import { NO_SUMS, toUsageTotals } from './sums';
import type { Sums } from './totals.entities';
import { UsageTotalsService } from './usage-totals.service';

const toPoint = (date: string, sums: Sums = NO_SUMS): CostHistoryPoint => ({
  date,
  tokens: { input: sums.input, output: sums.output, cached: sums.cached, total: sums.total },
  costs: {
    input: toMoney(sums.input_cost),
    output: toMoney(sums.output_cost),
    cached: toMoney(sums.cached_cost),
    total: toUsageTotals(sums).cost,
  },
});

@Injectable()
export class CostHistoryService {
  constructor(
    private readonly totals: UsageTotalsService,
    private readonly pricing: PricingService,
  ) {}

  /** A point for each UTC day up to today, starting no earlier than the first usage. Costs are as they were stored. */
  async history(days: number): Promise<CostHistoryResponse> {
    const now = Date.now();
    const earliestDay = await this.totals.earliestDay();
    const dates = Array.from({ length: days }, (_, index) => utcDay(now - (days - 1 - index) * DAY)).filter(
      (date) => earliestDay !== undefined && date >= earliestDay,
    );
    const [firstDate] = dates;
    const sumsByDay = firstDate ? await this.totals.byDay(firstDate) : undefined;

    const pricing = (await this.pricing.book()).defaultPrice();
    return {
      days,
      since: firstDate ? wireTime(Date.parse(firstDate)) : null,
      until: wireTime(now),
      currency: pricing.currency,
      pricing,
      has_pricing: pricing.input_price_per_1k + pricing.output_price_per_1k + pricing.cached_price_per_1k > 0,
      points: dates.map((date) => toPoint(date, sumsByDay?.get(date))),
    };
  }
}
