import { quotaPolicyOf, quotaStatusOf } from './quota';

const UNKNOWN = { used_percent: null, limit_seconds: null, reset_after_seconds: null };
const week = (used_percent, reset_after_seconds = 302_400) => ({
  used_percent,
  limit_seconds: 604_800,
  reset_after_seconds,
});
const at = (percent, more = {}) => ({ secondary_window: week(percent), ...more });
const month = (used_percent) => ({
  spend_limit: { used_percent, used: null, limit: null, reset_after_seconds: 864_000 },
});
const own = (percent) => ({
  model_limits: [
    { model: 'GPT-Reserve', limit_reached: false, primary_window: UNKNOWN, secondary_window: week(percent) },
  ],
});
const CREDITS = { has_credits: true, credit_balance: '250' };

const answerWith = (reading, policy = {}, vip = false) => ({
  server_time: '2027-01-01T00:00:00Z',
  host: { vip },
  versions: {
    quota_hard_fail: true,
    quota_limit_percent: 90,
    quota_week_partition: 7,
    quota_use_credits: true,
    ...policy,
  },
  chatgpt_usage: { primary_window: UNKNOWN, secondary_window: UNKNOWN, daily_used_percent: null, ...reading },
});

it.each(
  [
    ['allows when nothing is known', {}, 'allow'],
    ['allows well under the limit', at(79), 'allow'],
    ['warns within ten points of it', at(80), 'warn'],
    ['denies at it', at(90), 'deny'],
    ["denies at 13 of a day's 14 points", at(20, { daily_used_percent: 13 }), 'deny'],
    ['denies when ChatGPT says so', at(5, { rate_limit_reached: true }), 'deny'],
    ['warns when credits pay', at(100, CREDITS), 'warn'],
    ['warns when unlimited credits pay', at(5, { rate_limit_reached: true, unlimited: true }), 'warn'],
    ['denies while the plan would pay, whatever credits there are', at(95, CREDITS), 'deny'],
    ["takes no credits for the day's allowance", at(20, { daily_used_percent: 14, ...CREDITS }), 'deny'],
    ["denies at the month's limit", month(90), 'deny'],
    ["denies credits beyond the month's limit", at(100, { ...CREDITS, ...month(90) }), 'deny'],
    ["denies on the plan beside a model's allowance", at(100, own(0)), 'deny'],
    ['allows that model', at(100, { ...own(0), ...month(100), rate_limit_reached: true }), 'allow', 'gpt-reserve'],
    ['denies that model at its own limit', at(0, own(90)), 'deny', 'gpt-reserve'],
    ['allows other models then', at(0, own(100)), 'allow', 'gpt-5.5'],
  ].map(([name, reading, action, model]) => ({ name, reading, action, model })),
)('$name', ({ reading, action, model }) => {
  const lenient = action === 'deny' ? 'warn' : action;
  const answers = [answerWith(reading), answerWith(reading, { quota_hard_fail: false }), answerWith(reading, {}, true)];
  expect(answers.map((answer) => quotaStatusOf(answer, {}, model).action)).toEqual([action, lenient, lenient]);
});

const stops = (wait, first = '') =>
  `The fleet's policy stops Codex until it resets${wait}. An admin can ${first}set the policy to only warn or exempt this host from the quota limit.`;

it.each([
  [at(90), {}, stops(' in 3d 12h', 'raise the limit, ')],
  [at(100), {}, `${stops(' in 3d 12h')} Buying credits would also lift it.`],
  [at(100, CREDITS), { quota_use_credits: false }, stops(' in 3d 12h', 'allow bought credits, ')],
  [at(20, { daily_used_percent: 20 }), {}, stops(' in 1d 0h', 'remove the daily allowance, ')],
  [at(100, month(100)), {}, stops(' in 10d 0h')],
  [month(100), {}, `${stops(' in 10d 0h')} The workspace's owner can raise the spend limit.`],
  [
    { rate_limit_reached: true, ...own(0) },
    { quota_use_credits: false },
    `${stops('')} There is still quota for GPT-Reserve.`,
  ],
])('names only what would lift refusal %#', (reading, policy, remedy) => {
  expect(quotaStatusOf(answerWith(reading, policy), {}).remedy).toBe(remedy);
});

it("blames the host's own variables for a refusal that comes from them", () => {
  const remedies = [
    quotaStatusOf(answerWith(at(60)), { CODEX_QUOTA_LIMIT_PERCENT: '50' }).remedy,
    quotaStatusOf(answerWith(at(100, CREDITS)), { CODEX_QUOTA_HARD_FAIL: '1' }).remedy,
  ];
  expect(remedies).toEqual(Array(2).fill(expect.stringContaining('CODEX_QUOTA_ variables stop Codex')));
});

it('projects the week up to 100, but not from its first hours or after a reset', () => {
  const projected = (secondary_window) => quotaStatusOf(answerWith({ secondary_window }), {}).bars[0].projectedPercent;
  expect([week(20), week(70), week(1, 604_000), week(0, null)].map(projected)).toEqual([40, 100, undefined, undefined]);
});

it("lets a host's variables win, unless they mean nothing", () => {
  const policyWith = (a, b, c) =>
    quotaPolicyOf(answerWith({}), {
      CODEX_QUOTA_HARD_FAIL: a,
      CODEX_QUOTA_LIMIT_PERCENT: b,
      CODEX_QUOTA_WEEK_PARTITION: c,
    });
  expect([policyWith('0', '10', 'off'), policyWith('maybe', 'x', '3')]).toEqual([
    { hardFail: false, limitPercent: 50, weekPartition: 0, useCredits: true },
    { hardFail: true, limitPercent: 90, weekPartition: 7, useCredits: true },
  ]);
});
