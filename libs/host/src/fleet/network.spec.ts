import { isUnencrypted } from './network';

it.each([
  ['http://fleet.example', true],
  ['http://localhost2', true],
  ['http://127.0.0.1.example', true],
  ['http://localhost/fleet', false],
  ['http://127.0.0.1:8488', false],
  ['http://[::1]/fleet', false],
  ['https://fleet.example', false],
])('says whether %s is reached in clear: %s', (address, expected) => {
  expect(isUnencrypted(new URL(address))).toBe(expected);
});
