import fc from 'fast-check';
import { utcDay, wireTime } from './time';

it('writes days and times as toISOString does', () => {
  const dates = fc.date({ min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  fc.assert(
    fc.property(dates, (date) => {
      expect(utcDay(date.getTime())).toBe(date.toISOString().slice(0, 10));
      expect(wireTime(date.getTime())).toBe(`${date.toISOString().slice(0, 19)}+00:00`);
    }),
    { seed: 1, numRuns: 500 },
  );
});

it('refuses what is no time', () => {
  expect(() => utcDay(NaN)).toThrow(RangeError);
});
