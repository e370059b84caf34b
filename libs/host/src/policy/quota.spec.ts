import { judgeQuota, quotaBars, quotaPolicyOf } from './quota';

const UNKNOWN = { used_percent: null, limit_seconds: null, reset_after_seconds: null };
const policy = { hardFail: true, limitPercent: 90, weekPartition: 7 };
const week = (used_percent, reset_after_seconds = 302_400) => ({
  used_percent,
  limit_seconds: 604_800,
  reset_after_seconds,
});
const barsOf = (secondary_window, daily_used_percent = null) =>
  quotaBars({ primary_window: UNKNOWN, secondary_window, daily_used_percent }, policy, 0);

it.each([
  ['allows when nothing is known', barsOf(UNKNOWN), false, 'allow'],
  ['allows well under the limit', barsOf(week(79)), false, 'allow'],
  ['warns within ten points of it', barsOf(week(80)), false, 'warn'],
  ['denies at it', barsOf(week(90)), false, 'deny'],
  ["denies at 13 of a day's 14 points", barsOf(week(20), 13), false, 'deny'],
  ['denies when ChatGPT says so', barsOf(week(5)), true, 'deny'],
])('%s', (_name, bars, isLimitReached, action) => {
  expect(judgeQuota(bars, isLimitReached, policy).action).toBe(action);
  expect(judgeQuota(bars, isLimitReached, { ...policy, hardFail: false }).action).toBe(
    action === 'deny' ? 'warn' : action,
  );
});

it('projects the week up to 100, but not from its first hours or after a reset', () => {
  const windows = [week(20), week(70), week(1, 604_000), week(0, null)];
  expect(windows.map((window) => barsOf(window)[0].projectedPercent)).toEqual([40, 100, undefined, undefined]);
});

it("lets a host's variables win, unless they mean nothing", () => {
  const fleet = { quota_hard_fail: true, quota_limit_percent: 90, quota_week_partition: 7 };
  const policyWith = (a, b, c) =>
    quotaPolicyOf(fleet, { CODEX_QUOTA_HARD_FAIL: a, CODEX_QUOTA_LIMIT_PERCENT: b, CODEX_QUOTA_WEEK_PARTITION: c });
  expect([policyWith('0', '10', 'off'), policyWith('maybe', 'x', '3')]).toEqual([
    { hardFail: false, limitPercent: 50, weekPartition: 0 },
    policy,
  ]);
});
