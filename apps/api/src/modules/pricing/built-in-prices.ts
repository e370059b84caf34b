import type { ModelPrice, Rates, Tariff } from '@codex-fleet/contracts';

/** These are estimates in USD, compiled on this day from public price tables other than OpenAI's own. */
export const BUILT_IN_PRICES_DATE = Date.UTC(2026, 11, 24);

/** Wrappers that name no model date from when this was the only one. */
export const DEFAULT_MODEL = 'gpt-5.1';
export const DEFAULT_RATES = { input: 1.25, cached: 0.125, output: 10 };

type Row = [models: string[], input: number, cached: number, cacheWrite: number | null, output: number];

const TABLE: Row[] = [
  [['gpt-6.3-astra', 'gpt-6.2-astra'], 8, 0.4, 10, 40],
  [['gpt-6.2-sol', 'gpt-6.1-sol'], 2, 0.1, 2.5, 10],
  [['gpt-6.1-terra'], 1, 0.05, 1.25, 5],
  [['gpt-6-astra'], 10, 1, 12.5, 50],
  [['gpt-6-sol'], 2, 0.2, 2.5, 10],
  [['gpt-6-luna'], 0.1, 0.01, 0.125, 0.5],
  [['gpt-5.6-sol'], 4, 0.4, 5, 20],
  [['gpt-5.6-terra'], 2, 0.2, 2.5, 12],
  [['gpt-5.6-luna'], 0.2, 0.02, 0.25, 1.2],
  [['gpt-5.5'], 5, 0.5, null, 30],
  [['gpt-5.4'], 2.5, 0.25, null, 15],
  [['gpt-5.4-mini'], 0.75, 0.075, null, 4.5],
  [['gpt-5.3-codex', 'gpt-5.2-codex', 'gpt-5.2'], 1.75, 0.175, null, 14],
  [[DEFAULT_MODEL], DEFAULT_RATES.input, DEFAULT_RATES.cached, null, DEFAULT_RATES.output],
  [['gpt-5.1-codex', 'gpt-5.1-codex-max', 'gpt-5', 'gpt-5-codex'], 1.25, 0.125, null, 10],
  [['gpt-5.1-codex-mini'], 0.25, 0.025, null, 2],
];

/** The models on which a long request costs more. */
const LONG_CONTEXT = /^gpt-(6|5\.6-(sol|terra|luna)$|5\.[45]$)/;

const scaled = (rates: Rates, inputFactor: number, outputFactor = inputFactor): Rates => ({
  input: rates.input * inputFactor,
  cached: rates.cached * inputFactor,
  cacheWrite: rates.cacheWrite * inputFactor,
  output: rates.output * outputFactor,
});

export const scaledTariff = ({ rates, longContext }: Tariff, factor: number): Tariff => ({
  rates: scaled(rates, factor),
  longContext: longContext && { above: longContext.above, rates: scaled(longContext.rates, factor) },
});

/** A whole price from its standard rates, by OpenAI's usual factors. `ultrafast` has no single one, so it is left out. */
export function withUsualFactors(
  model: string,
  rates: Rates,
  given: { longContext?: Tariff['longContext']; tierFactors?: Record<string, number> } = {},
): ModelPrice {
  const longContext =
    given.longContext ?? (LONG_CONTEXT.test(model) ? { above: 272_000, rates: scaled(rates, 2, 1.5) } : undefined);
  const standard = { rates, longContext };
  const factors = { priority: model === 'gpt-5.5' ? 2.5 : 2, flex: 0.5, ...given.tierFactors };
  return {
    standard,
    tiers: Object.fromEntries(
      Object.entries(factors).map(([tier, factor]) => [tier.toLowerCase(), scaledTariff(standard, factor)]),
    ),
  };
}

export const BUILT_IN_PRICES: ReadonlyMap<string, ModelPrice> = new Map(
  TABLE.flatMap(([models, input, cached, cacheWrite, output]) =>
    models.map((model) => [model, withUsualFactors(model, { input, cached, cacheWrite: cacheWrite ?? input, output })]),
  ),
);
