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
