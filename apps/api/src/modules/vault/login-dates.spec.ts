import { apiKeyLogin, PROPERTY_RUN } from '@codex-fleet/testing';
import { instantFromMillis } from '@codex-fleet/util/instant';
import { DAY, SECOND } from '@codex-fleet/util/time';
import fc from 'fast-check';
import { credibleDate, dateOfNewLogin, isIssuedLater } from './login-dates';

const NOW = Date.UTC(2027, 0);
const issued = (at) => ({
  tokens: { access_token: `h.${Buffer.from(JSON.stringify({ iat: at / SECOND })).toString('base64url')}.s` },
});

it.each([
  ['keeps a date in the past', issued(NOW - 9 * DAY), NOW - DAY, NOW - DAY],
  ["takes OpenAI's date for one in the future", issued(NOW - DAY), NOW + DAY, NOW - DAY],
  ['keeps a date that OpenAI bears out, when our own clock is behind', issued(NOW + DAY), NOW + DAY, NOW + DAY],
  ['lets a login of now beat an API key from the future', apiKeyLogin(), NOW + DAY, NOW - 300 * SECOND],
])('%s', (_name, auth, dated, expected) => {
  expect(credibleDate({ auth, refreshedAt: instantFromMillis(dated) }, NOW)).toBe(instantFromMillis(expected));
});

it('never dates a new login in the future of either clock', () => {
  fc.assert(
    fc.property(fc.integer({ min: -1e8, max: 1e8 }), (seconds) => {
      const now = NOW + seconds * SECOND;
      expect(dateOfNewLogin(issued(NOW), now)).toBeLessThanOrEqual(Math.min(now, NOW + 300 * SECOND));
    }),
    PROPERTY_RUN,
  );
});

it('orders tokens by their issue only where that is clear', () => {
  const others = [issued(NOW - DAY), issued(NOW + DAY), issued(NOW - 30 * SECOND), apiKeyLogin()];
  expect(others.map((other) => isIssuedLater(issued(NOW), other))).toEqual([true, false, undefined, undefined]);
});
