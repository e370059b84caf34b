import {
  type Cost,
  costOf,
  type HostPrices,
  priceNamesOf,
  type ListedPrice,
  type ModelPrice,
  type PricedTokens,
  type PriceInfo,
  type PriceSource,
} from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { wireTime } from '@codex-fleet/util/time';
import type { Environment } from '../../platform/config/environment';
import {
  BUILT_IN_PRICES,
  BUILT_IN_PRICES_DATE,
  DEFAULT_MODEL,
  DEFAULT_RATES,
  withUsualFactors,
} from './built-in-prices';
import { perMillion } from './model-price';
import type { PriceChange } from './price-change.entity';

type PriceVariables = Pick<
  Environment,
  'PRICING_URL' | 'PRICING_CURRENCY' | `GPT51_${'INPUT' | 'OUTPUT' | 'CACHED'}_PER_1K`
>;

interface Quote {
  price: ModelPrice;
  source: PriceSource;
  since: number;
}

function defaultQuote(env: PriceVariables): Quote {
  const given = [env.GPT51_INPUT_PER_1K, env.GPT51_CACHED_PER_1K, env.GPT51_OUTPUT_PER_1K];
  const [input = DEFAULT_RATES.input, cached = DEFAULT_RATES.cached, output = DEFAULT_RATES.output] = given.map(
    (rate) => (rate === undefined ? undefined : perMillion(rate, 1000)),
  );
  const source = given.some((rate) => rate !== undefined) ? 'environment' : 'built-in';
  return {
    price: withUsualFactors(DEFAULT_MODEL, { input, cached, cacheWrite: input, output }),
    source,
    since: BUILT_IN_PRICES_DATE,
  };
}

/** The price that stands for each model: an admin's, else the feed's, else the environment's, else the built-in one. */
export class PriceBook {
  readonly currency: string;
  private readonly quotes = new Map<string, Quote>();
  private readonly fallback: Quote;
  private hostPrices?: HostPrices;
  private readonly changed = { feed: new Map<string, PriceChange>(), admin: new Map<string, PriceChange>() };

  constructor(
    private readonly env: PriceVariables,
    changes: PriceChange[],
  ) {
    this.currency = env.PRICING_CURRENCY;
    // The built-in prices are in dollars, and there is no exchange rate to go by.
    for (const [model, price] of this.currency === 'USD' ? BUILT_IN_PRICES : []) {
      this.quotes.set(model, { price, source: 'built-in', since: BUILT_IN_PRICES_DATE });
    }
    this.fallback = defaultQuote(env);
    this.quotes.set(DEFAULT_MODEL, this.fallback);

    for (const change of changes) this.changed[change.source].set(change.model, change);
    for (const { model, price, source, createdAt } of [
      ...(env.PRICING_URL ? this.changed.feed.values() : []),
      ...this.changed.admin.values(),
    ]) {
      if (price) this.quotes.set(model, { price, source, since: createdAt });
    }
  }

  /** What one source last said, whether or not that stands. */
  lastFrom(source: PriceChange['source'], model: string): ModelPrice | null {
    return this.changed[source].get(model)?.price ?? null;
  }

  has(model: string | null): boolean {
    return this.quoteFor(model) !== undefined;
  }

  /** Undefined for a model with no price: unpriced, which is not the same as free. */
  costOf(model: string | null, tokens: PricedTokens, serviceTier: string | null): Cost | undefined {
    const quote = this.quoteFor(model);
    return quote && costOf(quote.price, tokens, serviceTier);
  }

  list(): ListedPrice[] {
    return [...this.quotes]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([model, { price, source, since }]) => {
        const { input, cached, cacheWrite, output } = price.standard.rates;
        return { model, input, cached, cache_write: cacheWrite, output, source, since: wireTime(since) };
      });
  }

  forHosts(): HostPrices {
    if (this.hostPrices) return this.hostPrices;
    const models = Object.fromEntries([...this.quotes].map(([model, { price }]) => [model, price]));
    return (this.hostPrices = { sha256: sha256(JSON.stringify(models)), models });
  }

  defaultPrice(): PriceInfo {
    const { price, source, since } = this.quoteFor(null) ?? this.fallback;
    const { input, cached, output } = price.standard.rates;
    return {
      model: DEFAULT_MODEL,
      currency: this.currency,
      input_price_per_1k: input / 1000,
      output_price_per_1k: output / 1000,
      cached_price_per_1k: cached / 1000,
      source,
      // The query may hold a token.
      source_url: source === 'feed' ? (this.env.PRICING_URL?.split('?')[0] ?? null) : null,
      fetched_at: wireTime(since),
    };
  }

  private quoteFor(model: string | null): Quote | undefined {
    const [name = '', undated = ''] = priceNamesOf(model ?? DEFAULT_MODEL);
    return this.quotes.get(name) ?? this.quotes.get(undated);
  }
}
