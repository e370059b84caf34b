import { type JsonObject, objectOf, textOf } from '@codex-fleet/codex';
import { withUsualFactors } from './built-in-prices';
import { MAX_RATE, type ModelPrice, perMillion, type Rates, type Tariff } from './model-price';

const TIERS = ['priority', 'flex', 'ultrafast'];

function rateOf(value: unknown, tokens: number): number | undefined {
  const number = typeof value === 'string' && value.trim() ? Number(value) : value;
  const rate = typeof number === 'number' ? perMillion(number, tokens) : NaN;
  return rate >= 0 && rate <= MAX_RATE ? rate : undefined;
}

/** Without a rate of their own, cached tokens and cache writes cost what input does. */
function ratesOf(
  tokens: number,
  ...values: [input: unknown, cached: unknown, cacheWrite: unknown, output: unknown]
): Rates | undefined {
  const [input, cached, cacheWrite, output] = values.map((value) => rateOf(value, tokens));
  if (input === undefined || output === undefined) return undefined;
  return { input, cached: cached ?? input, cacheWrite: cacheWrite ?? input, output };
}

/** LiteLLM adds suffixes to its field names: first the size, then the tier. */
function fromLiteLlm(model: string, entry: JsonObject): ModelPrice | undefined {
  const rates = (suffix: string) =>
    ratesOf(
      1,
      entry[`input_cost_per_token${suffix}`],
      entry[`cache_read_input_token_cost${suffix}`],
      entry[`cache_creation_input_token_cost${suffix}`],
      entry[`output_cost_per_token${suffix}`],
    );
  const standardRates = rates('');
  if (!standardRates) return undefined;

  const thousands = Object.keys(entry)
    .map((name) => /^input_cost_per_token_above_(\d+)k_tokens$/.exec(name)?.[1])
    .find(Boolean);
  const longContext = (suffix: string) => {
    const above = thousands && rates(`_above_${thousands}k_tokens${suffix}`);
    return above ? { above: Number(thousands) * 1000, rates: above } : undefined;
  };
  const usual = withUsualFactors(model, standardRates, longContext(''));
  const listed = TIERS.flatMap((tier): [string, Tariff][] => {
    const own = rates(`_${tier}`);
    return own ? [[tier, { rates: own, longContext: longContext(`_${tier}`) ?? usual.tiers[tier]?.longContext }]] : [];
  });
  return { standard: usual.standard, tiers: { ...usual.tiers, ...Object.fromEntries(listed) } };
}

function fromPerThousand(model: string, entry: JsonObject): ModelPrice | undefined {
  const rates = ratesOf(1000, entry.input_per_1k, entry.cached_per_1k, entry.cache_write_per_1k, entry.output_per_1k);
  return rates && withUsualFactors(model, rates);
}

/** Reads prices per thousand tokens, or LiteLLM's file. What is unusable, or in another currency, is left out. */
export function parsePriceFeed(feed: JsonObject, currency: string): Map<string, ModelPrice> {
  const prices = new Map<string, ModelPrice>();
  for (const [name, value] of Object.entries(feed)) {
    const entry = objectOf(value);
    const model = name
      .trim()
      .toLowerCase()
      .replace(/^openai\//, '');
    const isPerThousand = 'input_per_1k' in entry;
    // LiteLLM documents its fields under `sample_spec`, and lists what resellers charge as `reseller/model`.
    if (model === 'sample_spec' || model.length > 190 || (!isPerThousand && model.includes('/'))) continue;
    if ((isPerThousand ? (textOf(entry.currency)?.toUpperCase() ?? currency) : 'USD') !== currency) continue;

    const price = isPerThousand ? fromPerThousand(model, entry) : fromLiteLlm(model, entry);
    if (price && (!prices.has(model) || !name.includes('/'))) prices.set(model, price);
  }
  return prices;
}
