import type { ModelPrice, Rates, Tariff } from '@codex-fleet/contracts';
import { type JsonObject, objectOf, textOf } from '@codex-fleet/util/json';
import { scaledTariff, withUsualFactors } from './built-in-prices';
import { MAX_RATE, perMillion } from './model-price';

const TIERS = ['priority', 'flex', 'ultrafast'];

function rateOf(value: unknown, tokens: number): number | undefined {
  const number = typeof value === 'string' && value.trim() ? Number(value) : value;
  const rate = typeof number === 'number' ? perMillion(number, tokens) : NaN;
  return rate >= 0 && rate <= MAX_RATE ? rate : undefined;
}

type Listed = [input: unknown, cached: unknown, cacheWrite: unknown, output: unknown];

/** A cache rate that is not listed is the same part of the input rate as in `like`, or else the whole of it. */
function ratesOf(tokens: number, listed: Listed, like?: Rates): Rates | undefined {
  const [input, cached, cacheWrite, output] = listed.map((value) => rateOf(value, tokens));
  if (input === undefined || output === undefined) return undefined;
  const usual = (kind: keyof Rates) => (like?.input ? Math.min(MAX_RATE, (input * like[kind]) / like.input) : input);
  return { input, cached: cached ?? usual('cached'), cacheWrite: cacheWrite ?? usual('cacheWrite'), output };
}

const LITELLM_FIELDS = [
  'input_cost_per_token',
  'cache_read_input_token_cost',
  'cache_creation_input_token_cost',
  'output_cost_per_token',
];

/** LiteLLM adds suffixes to its field names: first the size, then the tier. */
function fromLiteLlm(model: string, entry: JsonObject): ModelPrice | undefined {
  const rates = (suffix: string, like?: Rates) =>
    ratesOf(1, LITELLM_FIELDS.map((name) => entry[name + suffix]) as Listed, like);
  const base = rates('');
  if (!base) return undefined;

  const thousands = Object.keys(entry)
    .map((name) => /^input_cost_per_token_above_(\d+)k_tokens$/.exec(name)?.[1])
    .find(Boolean);
  const longContext = (suffix: string) => {
    const above = thousands && rates(`_above_${thousands}k_tokens${suffix}`, base);
    return above ? { above: Number(thousands) * 1000, rates: above } : undefined;
  };
  const { standard, tiers } = withUsualFactors(model, base, { longContext: longContext('') });
  const listed = TIERS.flatMap((tier): [string, Tariff][] => {
    const own = rates(`_${tier}`, base);
    if (!own) return [];
    const inferred = base.input > 0 ? scaledTariff(standard, own.input / base.input).longContext : undefined;
    return [[tier, { rates: own, longContext: longContext(`_${tier}`) ?? inferred }]];
  });
  return { standard, tiers: { ...tiers, ...Object.fromEntries(listed) } };
}

function fromPerThousand(model: string, entry: JsonObject): ModelPrice | undefined {
  const rates = ratesOf(1000, [entry.input_per_1k, entry.cached_per_1k, entry.cache_write_per_1k, entry.output_per_1k]);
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
