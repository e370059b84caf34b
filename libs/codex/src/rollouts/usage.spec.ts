import { PROPERTY_RUN, scratchDir, Teardown } from '@codex-fleet/testing';
import fc from 'fast-check';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { restoreCursor } from './cursor';
import { readRolloutUsage } from './usage';

const teardown = new Teardown();
afterAll(teardown.run);
const path = join(scratchDir(teardown), 'rollout.jsonl');

const line = (millis, type, payload) =>
  `${JSON.stringify({ timestamp: new Date(1.7e12 + millis).toISOString(), type, payload })}\n`;
const tokens = (n) => ({
  input_tokens: 10 * n,
  cached_input_tokens: 4 * n,
  output_tokens: 2 * n,
  reasoning_output_tokens: n,
});
const start = (fields = {}) => line(0, 'session_meta', { id: 't', cli_version: '0.104.0', ...fields });
const context = (model) => line(0, 'turn_context', { model });
const count = (millis, total, last) =>
  line(millis, 'event_msg', {
    type: 'token_count',
    info: { total_token_usage: tokens(total), last_token_usage: tokens(last) },
  });
const record = (n) => line(0, 'token_usage_record', { response_id: `r${n}`, usage: tokens(n) });

const turn = line(0, 'event_msg', { type: 'task_started', turn_id: 'x' }) + context('m');
const answer = line(0, 'response_item', { type: 'message', id: 'msg_1', role: 'assistant', content: [] });
const compacted = line(0, 'compacted', { message: '' });

/** Reads the parts one after another, with the cursor saved as JSON in between. */
function read(...parts) {
  writeFileSync(path, '');
  let saved;
  return parts.flatMap((part) => {
    appendFileSync(path, part);
    const steps = [
      ...readRolloutUsage(path, restoreCursor(saved, Infinity), (id) => (id === 'kept' ? `${path}.parent` : undefined)),
    ];
    saved = JSON.parse(JSON.stringify(steps.at(-1).cursor));
    return steps.flatMap(({ usage }) => usage ?? []);
  });
}

it.each([
  [
    'takes differences, and skips repeats',
    [
      start(),
      line(0, 'event_msg', { type: 'token_count', info: null }),
      count(1, 1, 1),
      count(2, 1, 1),
      count(3, 4, 3),
    ],
    [1, 3],
  ],
  ['is not misled by an estimate after compaction', [start(), count(1, 5, 5), count(2, 5, 99), count(3, 7, 2)], [5, 2]],
  [
    'goes on when a resume begins the total again',
    [start(), count(1, 5, 5), count(2, 2, 2), count(3, 0, 0), count(4, 3, 3)],
    [5, 2, 3],
  ],
  ['counts a new start that is higher than the old total', [start(), count(1, 1, 1), count(2, 3, 3)], [1, 3]],
  [
    'tells a new start that equals the old one from a repeat, by the answer before it',
    [start(), turn, answer, count(1, 5, 5), turn, count(2, 5, 5), turn, answer, count(3, 5, 5), answer, count(4, 5, 5)],
    [5, 5],
  ],
  [
    'follows two processes that write two series',
    [start(), count(1, 5, 5), count(2, 7, 2), count(3, 9, 4), count(4, 7, 2), count(5, 10, 3), count(6, 15, 6)],
    [5, 2, 4, 3, 6],
  ],
  [
    'takes the difference when a compaction itself has cost something',
    [start(), count(1, 5, 5), compacted, count(2, 8, 99)],
    [5, 3],
  ],
  [
    'counts the turns of an older Codex that resumes a thread with records',
    [
      start({ cli_version: '0.172.0' }),
      turn,
      answer,
      record(2),
      count(1, 2, 2),
      turn,
      answer,
      count(2, 3, 3),
      answer,
      count(3, 7, 4),
    ],
    [2, 3, 4],
  ],
  [
    'counts nothing for a turn with records that fails in mid-answer',
    [start({ cli_version: '0.177.3' }), turn, answer, record(2), count(1, 2, 2), turn, answer, count(2, 2, 2)],
    [2],
  ],
  ['counts only the last response of an inherited total', [start(), count(1, 50, 2)], [2]],
  [
    "skips a fork's copied history, however long it took",
    [
      start({ forked_from_id: 'p' }),
      count(1, 1, 1),
      count(400, 2, 1),
      count(800, 5, 3),
      count(2000, 5, 3),
      count(2001, 9, 4),
    ],
    [4],
  ],
  [
    'skips a history that was copied with its own dates',
    [start(), start({ id: 'p' }), count(-9000, 1, 1), count(-5000, 2, 1), count(900, 9, 7)],
    [7],
  ],
  [
    'ignores totals once a newer Codex writes records',
    [start(), count(1, 1, 1), record(2), count(2, 3, 2), record(4), count(3, 7, 4)],
    [1, 2, 4],
  ],
  [
    "ignores the totals of today's Codex, even before any record",
    [start({ cli_version: '0.177.3' }), count(9000, 3, 3)],
    [],
  ],
])('%s', (_name, lines, expected) => {
  expect(read(lines.join('')).map(({ reasoning }) => reasoning)).toEqual(expected);
});

it("goes by the parent's own file where that is there, however soon or late a fork's lines come", () => {
  writeFileSync(
    `${path}.parent`,
    start({ id: 'kept' }) + count(-9, 1, 1) + count(-8, 2, 1) + count(-7, 2, 1) + count(50, 3, 1),
  );
  const fork = [
    start({ forked_from_id: 'kept' }),
    start({ id: 'kept' }),
    count(0, 1, 1),
    count(9000, 2, 1),
    count(9000, 3, 1),
    count(9001, 7, 4),
  ];
  expect(read(...fork).map(({ reasoning }) => reasoning)).toEqual([1, 4]);
});

it("gives a response its turn's model and its own time", () => {
  expect(read(start() + context('a') + count(5, 1, 1) + context('b') + count(6, 3, 2))).toMatchObject([
    { model: 'a', threadId: 't', at: 1.7e12 + 5, input: 10, cached: 4, output: 2 },
    { model: 'b', input: 20 },
  ]);
});

it('finds the same responses, under ids of their own, wherever its readings are cut', () => {
  const responses = fc.array(fc.record({ size: fc.integer({ min: 1, max: 50 }), repeats: fc.nat(2) }), {
    maxLength: 8,
  });
  fc.assert(
    fc.property(responses, fc.nat(3), fc.array(fc.nat(4000), { maxLength: 3 }), (all, inherited, cuts) => {
      let total = 0;
      const lines = all.map(({ size, repeats }, index) =>
        count(index < inherited ? 1 : 5000, (total += size), size).repeat(1 + repeats),
      );
      const text = start({ forked_from_id: 'p' }) + context('m') + lines.join('');
      const offsets = [0, ...cuts.toSorted((a, b) => a - b)];
      const found = read(...offsets.map((from, index) => text.slice(from, offsets[index + 1])));

      expect(found.map(({ reasoning }) => reasoning)).toEqual(all.slice(inherited).map(({ size }) => size));
      expect(found).toEqual(read(text));
      expect(new Set(found.map(({ responseId }) => responseId)).size).toBe(found.length);
    }),
    PROPERTY_RUN,
  );
});

it('counts what a simulated bill says, however the totals move', () => {
  const step = fc.record({
    action: fc.constantFrom(
      'respond',
      'respond',
      'respond',
      'repeat',
      'restart',
      'join',
      'compact',
      'compact at a cost',
    ),
    process: fc.nat(2),
    size: fc.integer({ min: 1, max: 999 }),
  });
  fc.assert(
    fc.property(
      fc.array(step, { maxLength: 60, size: 'max' }),
      fc.array(fc.nat(20_000), { maxLength: 3 }),
      (steps, cuts) => {
        const processes = [0, 1, 2].map(() => ({ total: 0, last: 0 }));
        const [bill, lines] = [[], [start()]];
        let latest = processes[0];
        const write = (own) => lines.push(count(lines.length, own.total, own.last));
        const spend = (own, size) => {
          // No two sums of these are equal, as no two real totals are.
          const unique = size * 1e9 + bill.length ** 5 + 1;
          bill.push(unique);
          Object.assign(own, { total: own.total + unique, last: unique });
          latest = own;
        };
        for (const { action, process, size } of steps) {
          const own = processes[process];
          if (action === 'restart') Object.assign(own, { total: 0, last: 0 });
          else if (action === 'join') Object.assign(own, latest);
          else if (action === 'respond') {
            lines.push(turn, answer);
            spend(own, size);
            write(own);
          } else if (own !== latest || own.total === 0) continue;
          else if (action === 'repeat') {
            lines.push(turn);
            write(own);
          } else {
            if (action === 'compact at a cost') spend(own, size);
            lines.push(compacted);
            write(Object.assign(own, { last: size }));
          }
        }
        const text = lines.join('');
        const offsets = [0, ...cuts.toSorted((a, b) => a - b)];
        const found = read(...offsets.map((from, index) => text.slice(from, offsets[index + 1])));
        expect(found.map(({ reasoning }) => reasoning)).toEqual(bill);
        expect(new Set(found.map(({ responseId }) => responseId)).size).toBe(bill.length);
      },
    ),
    PROPERTY_RUN,
  );
});
