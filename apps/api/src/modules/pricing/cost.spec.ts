import { costOf, toMoney, totalOf } from '@codex-fleet/contracts';
import { PROPERTY_RUN } from '@codex-fleet/testing';
import fc from 'fast-check';
import { BUILT_IN_PRICES } from './built-in-prices';

function dollars(model, tokens, tier = null) {
  const cost = costOf(BUILT_IN_PRICES.get(model), { input: 0, cached: 0, cache_write: 0, output: 0, ...tokens }, tier);
  return cost && toMoney(totalOf(cost));
}

it.each([
  ['cached tokens on top of input', 'gpt-5.1', { input: 1000, cached: 4000, output: 500 }, null, 0.00675],
  [
    'cache writes as a part of input',
    'gpt-6.2-sol',
    { input: 20_000, cache_write: 10_000, cached: 80_000, output: 1000 },
    null,
    0.063,
  ],
  ['cache writes with no rate of their own', 'gpt-5.5', { input: 1000, cache_write: 1000 }, null, 0.005],
  ['exactly the long-context threshold', 'gpt-6-sol', { input: 72_000, cached: 200_000, output: 1000 }, null, 0.194],
  ['one token above it', 'gpt-6-sol', { input: 72_001, cached: 200_000, output: 1000 }, null, 0.383004],
  ['a long context on gpt-5.5', 'gpt-5.5', { input: 1_000_000, output: 1000 }, null, 10.045],
  ['a long context on gpt-5.4', 'gpt-5.4', { input: 1_000_000 }, null, 5],
  ['cache writes in a long context', 'gpt-5.6-luna', { input: 1_000_000, cache_write: 500_000 }, null, 0.45],
  ['a long context on a model with no rate for it', 'gpt-5.4-mini', { input: 1_000_000 }, null, 0.75],
  ['a long context at priority', 'gpt-6-sol', { input: 1_000_000, output: 1000 }, 'priority', 8.03],
  ['fast on gpt-5.5', 'gpt-5.5', { output: 1000 }, 'Fast', 0.075],
  ['flex', 'gpt-6-luna', { output: 1000 }, 'flex', 0.00025],
  ['the default tier', 'gpt-6-luna', { output: 1000 }, 'default', 0.0005],
  ['half a millionth', 'gpt-6-luna', { input: 5 }, null, 0.000001],
  ['a tier with no known factor', 'gpt-6-luna', { output: 1000 }, 'ultrafast', undefined],
  ['a tier named like a built-in', 'gpt-6-luna', { output: 1000 }, 'constructor', undefined],
])('prices %s', (_name, model, tokens, tier, expected) => {
  expect(dollars(model, tokens, tier)).toBe(expected);
});

it('splits a cost into whole, non-negative parts that add up to the rounded total', () => {
  const count = fc.nat(90_000);
  fc.assert(
    fc.property(
      fc.constantFrom(...BUILT_IN_PRICES.values()),
      count,
      count,
      count,
      count,
      (price, plain, cache_write, cached, output) => {
        const { rates } = price.standard;
        const cost = costOf(price, { input: plain + cache_write, cache_write, cached, output }, null);
        const exact =
          plain * rates.input + cache_write * rates.cacheWrite + cached * rates.cached + output * rates.output;
        expect(Object.values(cost).every((part) => Number.isInteger(part) && part >= 0)).toBe(true);
        expect(Math.abs(totalOf(cost) - exact)).toBeLessThan(0.500001);
      },
    ),
    PROPERTY_RUN,
  );
});
