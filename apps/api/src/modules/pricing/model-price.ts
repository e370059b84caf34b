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

/** Far above any real price, and low enough that costs stay exact. */
export const MAX_RATE = 100_000;

/** Converts a price for so many tokens, without the noise that floating point would add. */
export const perMillion = (price: number, tokens: number): number => Math.round((price * 1e12) / tokens) / 1e6;
