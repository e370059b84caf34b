/** Far above any real price, and low enough that costs stay exact. */
export const MAX_RATE = 100_000;

/** Converts a price for so many tokens, without the noise that floating point would add. */
export const perMillion = (price: number, tokens: number): number => Math.round((price * 1e12) / tokens) / 1e6;
