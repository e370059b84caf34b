import { PROPERTY_RUN } from '@codex-fleet/testing';
import fc from 'fast-check';
import { parseInstant } from './instant';

it.each([
  ['1970-01-01T00:00:00Z', 0n],
  ['1970-01-01t00:00:01.5z', 1_500_000_000n],
  ['1970-01-01 01:00:00.000000001+01:00', 1n],
  ['1970-01-01T00:00:00.1234567899Z', 123_456_789n],
  ['1970-01-01T00:00:60Z', 60_000_000_000n],
  ['2024-02-29T00:00:00-00:30', 1_709_166_600_000_000_000n],
])('reads %s', (text, instant) => {
  expect(parseInstant(text)).toBe(instant);
});

it.each([
  'yesterday',
  '2025-01-02',
  '2025-01-02T03:04:05',
  '2025-02-29T00:00:00Z',
  '2025-13-01T00:00:00Z',
  '2025-01-01T24:00:00Z',
  '2025-01-01T00:00:61Z',
  '2025-01-01T00:00:00+25:00',
  '2025-01-01T00:00:00.Z',
  '2025-01-01T00:00:00Z\n',
  1735787045,
  null,
])('refuses %j', (text) => {
  expect(parseInstant(text)).toBeUndefined();
});

it('gives one instant for a time in any zone, to the nanosecond', () => {
  const pad = (number, width) => String(number).padStart(width, '0');
  const times = fc.tuple(fc.nat(4e9), fc.nat(999_999_999), fc.integer({ min: -14 * 60, max: 14 * 60 }));
  fc.assert(
    fc.property(times, ([seconds, nanos, minutes]) => {
      const local = new Date((seconds + minutes * 60) * 1000).toISOString().slice(0, 19);
      const zone = `${minutes < 0 ? '-' : '+'}${pad(Math.floor(Math.abs(minutes) / 60), 2)}:${pad(Math.abs(minutes) % 60, 2)}`;
      expect(parseInstant(`${local}.${pad(nanos, 9)}${zone}`)).toBe(BigInt(seconds) * 1_000_000_000n + BigInt(nanos));
    }),
    PROPERTY_RUN,
  );
});
