import { PROPERTY_RUN } from '@codex-fleet/testing';
import { DAY, HOUR, MINUTE } from '@codex-fleet/util/time';
import fc from 'fast-check';
import { seenRunning, timeAgo } from './uptime-record';

const START = 1000 * DAY;

function run(record, from, length) {
  for (let now = from; now <= from + length; now += MINUTE) record = seenRunning(record, now);
  return record;
}

it('leaves out the time in which no server ran', () => {
  const record = run(run(null, START, 2 * HOUR), START + 10 * HOUR, HOUR);
  expect([30 * MINUTE, 2 * HOUR].map((age) => timeAgo(record, age) - START)).toEqual([10.5 * HOUR, HOUR]);
  expect(timeAgo(record, 2 * HOUR, DAY) - START).toBe(9 * HOUR);
});

it('counts again as soon as a clock that was ahead is right', () => {
  const wrong = run(run(null, START, HOUR), START + 400 * DAY, MINUTE);
  expect(timeAgo(run(wrong, START + HOUR + 2 * MINUTE, HOUR), 90 * MINUTE) - START).toBe(32 * MINUTE);
});

it('never takes a moment for older than the server has run since, however the clock jumps', () => {
  const jump = fc.oneof(
    fc.integer({ min: -400, max: 400 }).map((days) => days * DAY),
    fc.integer({ min: -20, max: 20 }).map((tens) => tens * 10 * MINUTE),
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(jump, fc.nat(60)), { minLength: 1, maxLength: 8 }), (stretches) => {
      let [record, now, ran] = [null, 5000 * DAY, 0];
      const moments = [];
      for (const [by, minutes] of stretches) {
        record = run(record, (now += by), minutes * MINUTE);
        moments.push({ at: now, ranBefore: ran });
        [now, ran] = [now + minutes * MINUTE, ran + minutes * MINUTE];
      }
      for (const { at, ranBefore } of moments)
        expect(timeAgo(record, ran - ranBefore + stretches.length * 5 * MINUTE)).toBeLessThanOrEqual(at);
    }),
    PROPERTY_RUN,
  );
});

it('keeps the longest gaps of a server that sleeps often', () => {
  let record = run(run(null, START, MINUTE), START + 40 * DAY, MINUTE);
  for (let nap = 1; nap <= 300; nap++) record = seenRunning(record, START + 40 * DAY + nap * HOUR);
  expect([record.gaps.length, record.gaps[0]]).toEqual([200, [START + MINUTE, START + 40 * DAY]]);
});
