import type { TokenCounts } from './usage';

/** Per million tokens. */
export interface Rates {
  input: number;
  cached: number;
  cacheWrite: number;
  output: number;
}

export interface Tariff {
  rates: Rates;
  /** The rates for the whole of a response whose input, cached or not, is above this many tokens. */
  longContext?: { above: number; rates: Rates };
}

export interface ModelPrice {
  standard: Tariff;
  /** By service tier. A response in a tier that is not here is unpriced. */
  tiers: Record<string, Tariff>;
}

/** What a host needs to say what a run has cost. */
export interface HostPrices {
  sha256: string;
  models: Record<string, ModelPrice>;
}

/** The names to look a model's price up by, in order. A dated snapshot of a model costs what the model does. */
export function priceNamesOf(model: string): string[] {
  const name = model.toLowerCase();
  return [name, name.replace(/^openai\/|-\d{4}-\d\d-\d\d$/g, '')];
}

/** In millionths of the currency, so that sums are exact. Cache writes are part of `input`. */
export interface Cost {
  input: number;
  cached: number;
  output: number;
}

export type PricedTokens = Pick<TokenCounts, 'input' | 'cached' | 'cache_write' | 'output'>;

const MILLION = 1_000_000;

export const totalOf = ({ input, cached, output }: Cost): number => input + cached + output;

export function toMoney(millionths: number): number;
export function toMoney(millionths: number | null): number | null;
export function toMoney(millionths: number | null): number | null {
  return millionths === null ? null : millionths / MILLION;
}

function tariffOf({ standard, tiers }: ModelPrice, serviceTier: string | null): Tariff | undefined {
  const tier = serviceTier?.toLowerCase() ?? 'default';
  if (['default', 'standard', 'auto'].includes(tier)) return standard;
  const name = tier === 'fast' ? 'priority' : tier;
  return Object.hasOwn(tiers, name) ? tiers[name] : undefined;
}

/** In millionths of a millionth, where the product of any rate and any count is exact. */
const charge = (tokens: number, ratePerMillion: number): bigint =>
  BigInt(tokens) * BigInt(Math.round(ratePerMillion * MILLION));
const rounded = (charged: bigint): number => Number((charged + 500_000n) / 1_000_000n);

/** The cost of one model response, or undefined where its service tier has no price. */
export function costOf(price: ModelPrice, tokens: PricedTokens, serviceTier: string | null): Cost | undefined {
  const tariff = tariffOf(price, serviceTier);
  if (!tariff) return undefined;
  const { longContext } = tariff;
  const { rates } = longContext && tokens.input + tokens.cached > longContext.above ? longContext : tariff;

  // Running totals are rounded, not the parts, so that the parts add up to the rounded whole.
  const input = charge(tokens.input - tokens.cache_write, rates.input) + charge(tokens.cache_write, rates.cacheWrite);
  const withCached = input + charge(tokens.cached, rates.cached);
  const whole = withCached + charge(tokens.output, rates.output);
  return {
    input: rounded(input),
    cached: rounded(withCached) - rounded(input),
    output: rounded(whole) - rounded(withCached),
  };
}
