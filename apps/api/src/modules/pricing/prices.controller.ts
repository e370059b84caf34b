import { IsLine, MustBe, Optional } from '@codex-fleet/backend/fields';
import type { PricesResponse } from '@codex-fleet/contracts';
import { isJsonObject } from '@codex-fleet/util/json';
import { Body, Controller, Delete, Get, Param, Post } from '@nestjs/common';
import { MAX_RATE } from './model-price';
import { PricingService } from './pricing.service';

const IsRate = () =>
  MustBe(
    `a price per million tokens, from 0 to ${MAX_RATE}`,
    (value) => typeof value === 'number' && value >= 0 && value <= MAX_RATE,
  );

class SetPriceDto {
  @IsLine(190) model!: string;
  @IsRate() input!: number;
  @IsRate() output!: number;
  @Optional() @IsRate() cached?: number;
  @Optional() @IsRate() cache_write?: number;

  @Optional()
  @MustBe(
    'an object that gives each service tier a factor from 0 to 100',
    (value) =>
      isJsonObject(value) &&
      Object.values(value).every((factor) => typeof factor === 'number' && factor >= 0 && factor <= 100),
    { type: Object },
  )
  tier_factors?: Record<string, number>;
}

@Controller('admin/prices')
export class PricesController {
  constructor(private readonly pricing: PricingService) {}

  /** The price that stands for each model, and where it comes from. */
  @Get()
  list(): Promise<PricesResponse> {
    return this.pricing.list();
  }

  /** Sets a model's price. Its unpriced usage gets a cost, and costs already stored stay. */
  @Post()
  async set(
    @Body() { model, input, output, cached = input, cache_write = input, tier_factors }: SetPriceDto,
  ): Promise<PricesResponse> {
    await this.pricing.setRates(model, { input, cached, cacheWrite: cache_write, output }, tier_factors);
    return this.pricing.list();
  }

  /** Withdraws an admin's price for a model. */
  @Delete(':model')
  async withdraw(@Param('model') model: string): Promise<PricesResponse> {
    await this.pricing.setRates(model, null);
    return this.pricing.list();
  }

  /** Reads PRICING_URL now, and waits for it. */
  @Post('refresh')
  async refresh(): Promise<PricesResponse> {
    await this.pricing.refreshFeed();
    return this.pricing.list();
  }
}
