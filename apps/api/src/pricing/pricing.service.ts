import type { PriceInfo } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { wireTime } from '../common/time';
import { BUILT_IN_PRICES, BUILT_IN_PRICES_DATE } from './built-in-prices';
import { type Cost, costOf, type PricedTokens } from './cost';

/** Wrappers that name no model date from when this was the only one. */
const DEFAULT_MODEL = 'gpt-5.1';

@Injectable()
export class PricingService {
  /** Undefined for a model with no price: unpriced, which is not the same as free. */
  costOf(model: string | null, tokens: PricedTokens, serviceTier: string | null): Cost | undefined {
    const price = BUILT_IN_PRICES.get(model?.toLowerCase() ?? DEFAULT_MODEL);
    return price && costOf(price, tokens, serviceTier);
  }

  defaultPrice(): PriceInfo {
    const rates = BUILT_IN_PRICES.get(DEFAULT_MODEL)?.standard.rates;
    if (!rates) throw new Error(`${DEFAULT_MODEL} has no built-in price`);
    return {
      model: DEFAULT_MODEL,
      currency: 'USD',
      input_price_per_1k: rates.input / 1000,
      output_price_per_1k: rates.output / 1000,
      cached_price_per_1k: rates.cached / 1000,
      source_url: null,
      fetched_at: wireTime(BUILT_IN_PRICES_DATE),
    };
  }
}
