import { PROPERTY_RUN } from '@codex-fleet/testing';
import { DAY, HOUR, MINUTE } from '@codex-fleet/util/time';
import fc from 'fast-check';
import { renewInSeconds } from '../sync/renewal';
import { backOff, nextRefreshAt, stateOf } from './refresh-plan';

const login = {
  refreshTokenHash: 'h',
  issuedAt: 0,
  expiresAt: 10 * DAY,
  refreshedAt: 0n,
  source: 'upload',
  createdAt: DAY,
};

it.each([
  ['halfway through ten days', {}, 5 * DAY],
  ['halfway through an hour', { expiresAt: HOUR }, 30 * MINUTE],
  [
    'by last_refresh when the token has no iat',
    { issuedAt: undefined, refreshedAt: BigInt(2 * DAY) * 1_000_000n },
    6 * DAY,
  ],
  ['at the expiry of a token that was stamped after it', { issuedAt: 12 * DAY }, 10 * DAY],
  ['after four days when the token is not a JWT', { issuedAt: undefined, expiresAt: undefined }, 4 * DAY],
  ['halfway after its own refresh', { source: 'refresh', createdAt: 0 }, 5 * DAY],
  ['not at once after its own refresh, if its clock is ahead', { source: 'refresh', createdAt: 30 * DAY }, 31.25 * DAY],
  ['by its own clock after its own refresh, if that is behind', { source: 'refresh', createdAt: -9 * DAY }, -4 * DAY],
  [
    'by the token after a refresh that is dated in the future',
    { source: 'refresh', createdAt: Date.now() + DAY },
    5 * DAY,
  ],
  ['a minute after a refresh that gave an expired token', { source: 'refresh', expiresAt: 0 }, DAY + MINUTE],
  ['never for an API key', { refreshTokenHash: undefined }, Infinity],
])('refreshes %s', (_name, change, expected) => {
  expect(nextRefreshAt({ ...login, ...change }, undefined)).toBe(expected);
});

it('lets nobody send a token that may be spent before the access token has expired, or a spent one ever', () => {
  const trigger = fc.constantFrom('schedule', 'rejection', 'admin');
  const state = fc.constantFrom('begun', 'unanswered', 'superseded', 'spent', 'dead');
  fc.assert(
    fc.property(trigger, state, fc.nat(20 * DAY), (by, name, holdUntil) => {
      const earliest =
        { begun: Math.max(holdUntil, login.expiresAt), unanswered: login.expiresAt, superseded: login.expiresAt }[
          name
        ] ?? Infinity;
      expect(nextRefreshAt(login, { state: name, holdUntil }, by)).toBeGreaterThanOrEqual(earliest);
    }),
    PROPERTY_RUN,
  );
});

it('ends a wait that a clock set which was ahead', () => {
  const at = (writtenAt) =>
    nextRefreshAt(login, { state: 'failed', holdUntil: 9 * DAY, writtenAt }, 'schedule', 6 * DAY);
  expect([6 * DAY, null, 9 * DAY].map(at)).toEqual([9 * DAY, 9 * DAY, 0]);
});

it('backs off for a minute, then fifteen, and less as the token runs out', () => {
  const minutes = ([failures, left]) => backOff(login, failures, login.expiresAt - left) / MINUTE;
  expect(
    [
      [1, DAY],
      [2, DAY],
      [9, DAY],
      [9, 10 * MINUTE],
      [9, -DAY],
    ].map(minutes),
  ).toEqual([1, 15, 15, 5, 1]);
});

it('calls a refresh interrupted once its lease has lapsed, and a login with no refresh token dead once it has expired', () => {
  expect([99, 100].map((now) => stateOf(login, { state: 'begun', holdUntil: 100 }, now))).toEqual([
    'refreshing',
    'interrupted',
  ]);
  expect([0, 10 * DAY].map((now) => stateOf({ ...login, refreshTokenHash: undefined }, undefined, now))).toEqual([
    'ok',
    'dead',
  ]);
});

it('has a running host ask again within a minute, and before its token expires', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 2000, max: 10 * DAY }),
      fc.integer({ min: -DAY, max: DAY }),
      (expiresAt, refreshAt) => {
        const wait = renewInSeconds(expiresAt, refreshAt, 0) * 1000;
        expect(wait).toBeGreaterThanOrEqual(1000);
        expect(wait).toBeLessThanOrEqual(Math.min(MINUTE, expiresAt / 2));
      },
    ),
    PROPERTY_RUN,
  );
});
