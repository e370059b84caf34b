import { PROPERTY_RUN } from '@codex-fleet/testing';
import fc from 'fast-check';
import { quotaConditions } from '../monitoring/quota-conditions';
import { attributeQuota } from './attribute-quota';
import { forecast } from './forecast';
import { toQuotaReading, toQuotaSnapshot } from './quota-views';
import { parseReading } from './reading';

const HOUR = 3_600_000;

it('reads any answer into figures in range, or not at all', () => {
  const field = fc.oneof(fc.double(), fc.integer({ min: -5, max: 700_000 }), fc.jsonValue({ maxDepth: 1 }));
  const window = fc.option(
    fc.record(
      { used_percent: field, limit_window_seconds: field, reset_after_seconds: field, reset_at: field },
      { requiredKeys: [] },
    ),
  );
  fc.assert(
    fc.property(fc.record({ primary_window: window, secondary_window: window }), field, (rate_limit, credits) => {
      const reading = parseReading({ plan_type: 'pro', rate_limit, credits }, HOUR);
      const { windows } = toQuotaSnapshot(
        { latest: reading && { ...reading, id: 1, at: HOUR }, error: null, nextEligibleAt: 0 },
        HOUR,
      );
      expect(
        windows.every(({ used_percent }) => Number.isInteger(used_percent) && used_percent >= 0 && used_percent <= 100),
      ).toBe(true);
      expect(windows.map((each) => each.limit_seconds)).toEqual(
        windows.map((each) => each.limit_seconds).sort((a, b) => a - b),
      );
    }),
    PROPERTY_RUN,
  );
});

it.each([
  ['too early to tell', 5, 0.05, { projected_percent: null, runs_out_at: null }],
  ['exactly on pace', 50, 5, { projected_percent: 100, runs_out_at: null }],
  ['twice the pace', 50, 2.5, { projected_percent: 200, runs_out_at: '1970-01-01T05:00:00+00:00' }],
  ['already out', 100, 0.05, { runs_out_at: '1970-01-01T00:03:00+00:00' }],
  ['reset', 100, 10, { used_percent: 0, resets_at: null, runs_out_at: null }],
])('forecasts a window that is %s', (_name, usedPercent, hours, expected) => {
  expect(forecast({ usedPercent, seconds: 36_000, resetsAt: 10 * HOUR }, hours * HOUR, hours * HOUR)).toMatchObject(
    expected,
  );
});

it("counts all of a week that began today as today's", () => {
  const dated = (hours, usedPercent, resetsAt) => ({
    at: hours * HOUR,
    long: { usedPercent, seconds: 604_800, resetsAt },
  });
  const state = { firstOfDay: dated(1, 90, 2 * HOUR), latest: dated(5, 7, 170 * HOUR), error: null, nextEligibleAt: 0 };
  expect(toQuotaReading(state, 5 * HOUR).daily_used_percent).toBe(7);
  expect(toQuotaReading(state, 25 * HOUR).daily_used_percent).toBeNull();
});

describe('attribute', () => {
  /** Each step is a reading, and what hosts 1 and 2 spent just before it. */
  function shares(steps) {
    const levels = [{ at: -1, percent: 0 }, ...steps.map(([percent], at) => ({ at, percent }))];
    const spends = steps.flatMap(([, ...weights], at) =>
      weights.flatMap((weight, index) => (weight ? { at, hostId: index + 1, weight } : [])),
    );
    return Object.fromEntries(attributeQuota(levels, spends));
  }

  it.each([
    ['in proportion to cost', [[8, 3, 1]], { 1: 6, 2: 2 }],
    [
      'with spending that moved no reading',
      [
        [0, 1, 0],
        [2, 0, 1],
      ],
      { 1: 1, 2: 1 },
    ],
    ['nothing while no host spent', [[9]], {}],
    ['only a point to spending long before a jump', [[0, 5], [0], [30]], { 1: 1 }],
    [
      'only its usual worth to a trifle beside a jump',
      [
        [2, 10],
        [4, 10],
        [6, 10],
        [46, 0, 5],
      ],
      { 1: 6, 2: 1 },
    ],
    [
      'nothing from before an early reset',
      [
        [50, 9],
        [3, 0, 1],
      ],
      { 2: 3 },
    ],
  ])('gives %s', (_name, steps, expected) => {
    expect(shares(steps)).toEqual(expected);
  });

  it('never gives out less than nothing, or more than was used', () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(100), fc.nat(50), fc.nat(3)), { minLength: 1 }), (steps) => {
        const points = Object.values(shares(steps));
        expect(points.every((each) => each >= 0)).toBe(true);
        expect(points.reduce((sum, each) => sum + each, 0)).toBeLessThanOrEqual(steps.at(-1)[0] + 1e-9);
      }),
      PROPERTY_RUN,
    );
  });
});

const stateOf = (body) => ({
  latest: { ...parseReading({ plan_type: 'pro', ...body }, 0), id: 1, at: 0 },
  error: null,
  nextEligibleAt: 0,
});

it.each([
  [{ reached: false }, undefined],
  [{ reached: true }, 100],
  [{ individual_limit: { used: '50', limit: '200' } }, 25],
  [{ individual_limit: { used: '0', limit: '0' } }, undefined],
  [{ reached: true, individual_limit: { used_percent: 40 } }, 100],
])('reads the spend limit %j', (spend_control, percent) => {
  expect(toQuotaReading(stateOf({ spend_control }), HOUR).spend_limit?.used_percent).toBe(percent);
});

it('raises an alert for each limit, and another when the credits run out', () => {
  const rate_limit = { secondary_window: { used_percent: 100 } };
  const troublesWith = (has_credits) =>
    quotaConditions(
      stateOf({
        rate_limit,
        credits: { has_credits },
        spend_control: { individual_limit: { used_percent: 92 } },
        additional_rate_limits: [{ limit_name: 'own', rate_limit }],
      }),
      { hard_fail: true, limit_percent: 100, week_partition: 0, use_credits: true },
      HOUR,
    ).map(({ occasion, message }) => [occasion, message]);
  const near = ['near month', 'The monthly spend limit is at 92%, near the limit of 100%.'];
  expect(troublesWith(true)).toEqual([
    ['credits 604800', expect.stringContaining('Bought credits pay, and hosts are warned until 1970-01-08')],
    near,
    ['credits 604800 own', expect.stringContaining('The quota of own for the week')],
  ]);
  expect(troublesWith(false)).toEqual([
    ['604800', expect.stringContaining('Only hosts that are exempt from the limit can start Codex')],
    near,
    ['604800 own', expect.stringContaining('Only hosts that are exempt from the limit can use that model')],
  ]);
});
