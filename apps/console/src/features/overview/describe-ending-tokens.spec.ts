import { describeEndingTokens } from './describe-ending-tokens';

it.each([
  [[20], 1, 'The token on h0 ends in 20 hours.'],
  [[0.001], 1, 'The token on h0 ends within a minute.'],
  [[-48], 1, 'The token on h0 ended 2 days ago.'],
  [[2, 1], 2, 'The tokens on h0, h1 end soon.'],
  [[2, -1], 2, 'The tokens on h0, h1 end soon or have ended.'],
  [Array(10).fill(1), 12, 'The tokens on h0, h1, h2, h3, h4 and 7 more end soon or have ended.'],
  [Array(10).fill(-1), 12, 'The tokens on h0, h1, h2, h3, h4 and 7 more have ended.'],
])('describes tokens with %j hours left, of %i', (hoursLeft, total, sentence) => {
  const now = Date.UTC(2026, 0, 1);
  const hosts = hoursLeft.map((hours, index) => ({
    fqdn: `h${index}`,
    token_expires_at: new Date(now + hours * 3_600_000).toISOString(),
  }));
  expect(describeEndingTokens(hosts, total, now)).toBe(sentence);
});
