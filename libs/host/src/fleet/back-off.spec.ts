import { API_DISABLED } from '@codex-fleet/contracts';
import { pauseFor } from './back-off';
import { FleetRefused } from './fleet-client';

it.each([
  ['a first failure', 0, undefined, [0.5, 2]],
  ['a long outage', 50, new Error('down'), [7.5, 30]],
  ['the kill switch', 50, new FleetRefused(503, { message: API_DISABLED }), [7.5, 30]],
  ['another address', 50, new FleetRefused(403, { message: 'no' }), [75, 300]],
  ['an unknown key', 0, new FleetRefused(401, { message: 'no' }), [300, 450]],
  ['a rate limit', 0, new FleetRefused(429, { message: 'no' }, 40_000), [40.5, 42]],
])('waits a random time after %s', (_name, failures, error, seconds) => {
  expect([0, 1].map((random) => pauseFor(failures, error, random) / 1000)).toEqual(seconds);
});
