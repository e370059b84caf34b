import { costOf, toMoney, totalOf } from '@codex-fleet/contracts';
import { PROPERTY_RUN } from '@codex-fleet/testing';
import fc from 'fast-check';
import { parsePriceFeed } from './price-feed';

const LITELLM = {
  sample_spec: { input_cost_per_token: 0, output_cost_per_token: 0 },
  'openai/m': { input_cost_per_token: 9e-6, output_cost_per_token: 9e-6 },
  m: {
    input_cost_per_token: 1e-6,
    cache_read_input_token_cost: 1e-7,
    cache_creation_input_token_cost: 1.25e-6,
    output_cost_per_token: 1e-5,
    input_cost_per_token_above_200k_tokens: 2e-6,
    output_cost_per_token_above_200k_tokens: 2e-5,
    input_cost_per_token_ultrafast: 4e-6,
    output_cost_per_token_ultrafast: 4e-5,
    input_cost_per_token_priority: 3e-6,
    output_cost_per_token_priority: 3e-5,
    input_cost_per_token_above_200k_tokens_priority: 7e-6,
    output_cost_per_token_above_200k_tokens_priority: 7e-5,
  },
  'azure/m': { input_cost_per_token: 5e-6, output_cost_per_token: 5e-6 },
  speech: { input_cost_per_second: 1 },
};

const NONE = { input: 0, cached: 0, cache_write: 0, output: 0 };
const dollars = (price, tokens, tier = null) => toMoney(totalOf(costOf(price, { ...NONE, ...tokens }, tier)));

it.each([
  [{ input: 2000, cache_write: 1000, cached: 1000, output: 100 }, null, 0.00335],
  [{ input: 300_000 }, null, 0.6],
  [{ input: 1000 }, 'priority', 0.003],
  [{ input: 300_000 }, 'priority', 2.1],
  [{ input: 1000 }, 'ultrafast', 0.004],
  [{ input: 300_000 }, 'ultrafast', 2.4],
  [{ cached: 100_000 }, 'priority', 0.03],
  [{ cached: 300_000 }, null, 0.06],
  [{ input: 300_000 }, 'flex', 0.3],
])("prices %j at tier %s from LiteLLM's file", (tokens, tier, expected) => {
  const prices = parsePriceFeed(LITELLM, 'USD');
  expect([...prices.keys()]).toEqual(['m']);
  expect(dollars(prices.get('m'), tokens, tier)).toBe(expected);
});

it("reads prices per thousand, and only in the fleet's currency", () => {
  const entry = { input_per_1k: '0.002', output_per_1k: 0.01 };
  const prices = parsePriceFeed(
    { ...LITELLM, A: entry, b: { ...entry, currency: 'eur' }, c: { ...entry, currency: 'USD' } },
    'EUR',
  );
  expect([...prices.keys()]).toEqual(['a', 'b']);
  expect(dollars(prices.get('a'), { input: 1000, cached: 1000 })).toBe(0.004);
});

it('gives a usable price or none, whatever a feed holds', () => {
  const value = fc.oneof(fc.double(), fc.double({ min: 0, max: 0.001 }), fc.jsonValue({ maxDepth: 1 }));
  const entry = fc.dictionary(
    fc.constantFrom(...Object.keys(LITELLM.m).slice(0, 6), 'input_per_1k', 'output_per_1k'),
    value,
  );
  fc.assert(
    fc.property(fc.dictionary(fc.string(), fc.oneof(entry, value)), (feed) => {
      const costs = [...parsePriceFeed(feed, 'USD').values()].map((price) =>
        dollars(price, { input: 300_000, cached: 1, output: 1 }),
      );
      expect(costs.every((cost) => Number.isFinite(cost) && cost >= 0)).toBe(true);
    }),
    PROPERTY_RUN,
  );
});
