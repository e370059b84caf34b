import { scratchDir, Teardown, zstd } from '@codex-fleet/testing';
import { appendFileSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Receipts } from './receipts';
import { RunLog } from './run-log';
import { UsageReporter } from './usage-reporter';

const teardown = new Teardown();
afterEach(teardown.run);

let home, rollout, batches, acceptsBatches, reporter, said;
beforeEach(() => {
  home = scratchDir(teardown);
  mkdirSync(join(home, 'sessions/2025/01/02'), { recursive: true });
  rollout = join(home, 'sessions/2025/01/02/rollout-a.jsonl');
  batches = [];
  acceptsBatches = Infinity;
  said = [];
  const reportUsage = async (entries) => {
    if (entries.some(({ id }) => id === 'bad')) return { recorded: false, reason: 'it is bad', retry: false };
    return acceptsBatches-- > 0
      ? { recorded: batches.push(entries), usages: entries }
      : { recorded: false, reason: 'full', retry: true };
  };
  reporter = new UsageReporter({ reportUsage }, home, (message) => said.push(message));
  reporter.startCounting();
});

const USAGE = {
  input_tokens: 1000,
  cached_input_tokens: 400,
  cache_write_input_tokens: 30,
  output_tokens: 50,
  reasoning_output_tokens: 20,
};
const line = (type, payload, timestamp = '2100-01-01T00:00:00.123Z') =>
  `${JSON.stringify({ timestamp, type, payload })}\n`;
const record = (response_id, fields = {}, timestamp?) =>
  line('token_usage_record', { response_id, thread_id: 't', model: 'm', usage: USAGE, ...fields }, timestamp);
const settings = (thread_settings) => line('event_msg', { type: 'thread_settings_applied', thread_settings });
const sentIds = () => batches.flat().map(({ id }) => id);

async function reportAfter(text) {
  appendFileSync(rollout, text);
  await reporter.report();
}

it("sends a response in the wire's terms, and nothing of the conversation", async () => {
  await reportAfter(line('response_item', { text: 'a secret about token_usage_record' }) + record('r1'));
  expect(batches).toEqual([
    [
      {
        id: 'r1',
        occurred_at: '2100-01-01T00:00:00.123Z',
        thread_id: 't',
        model: 'm',
        total: 650,
        input: 600,
        cached: 400,
        cache_write: 30,
        output: 50,
        reasoning: 20,
      },
    ],
  ]);
});

it('passes over embedded copies, damaged lines and huge lines', async () => {
  const compacted = line('compacted', { latest_token_usage_record: JSON.parse(record('copy')) });
  const noise = [compacted, '{"type":"token_usage_record",\n', line('response_item', { image: 'x'.repeat(3 << 20) })];
  await reportAfter(noise.join('') + record('r1'));
  expect(sentIds()).toEqual(['r1']);
});

it('waits for a line to be finished, and sends nothing twice, even after archiving', async () => {
  await reportAfter(record('r1') + record('r2').slice(0, 50));
  await reportAfter(record('r2').slice(50));
  mkdirSync(join(home, 'archived_sessions'));
  renameSync(rollout, (rollout = join(home, 'archived_sessions/rollout-a.jsonl')));
  await reportAfter(record('r3'));
  await reportAfter('');
  expect(batches.map((batch) => batch.map(({ id }) => id))).toEqual([['r1'], ['r2'], ['r3']]);
});

it("remembers a thread's service tier between runs", async () => {
  await reportAfter(settings({ service_tier: 'priority' }));
  await reportAfter(record('r1') + settings({}) + record('r2'));
  expect(batches.flat().map((entry) => entry.service_tier)).toEqual(['priority', undefined]);
});

it('moves on only past what the fleet has acknowledged', async () => {
  const ids = Array.from({ length: 1200 }, (_, n) => `r${n}`);
  acceptsBatches = 1;
  await expect(reportAfter(ids.map((id) => record(id)).join(''))).rejects.toThrow('full');
  expect(sentIds()).toHaveLength(500);
  acceptsBatches = Infinity;
  await reporter.report();
  expect(sentIds()).toEqual(ids);
});

it('starts a file again that was rewritten, or whose cursor is damaged', async () => {
  await reportAfter(record('r1') + record('r2'));
  writeFileSync(rollout, record('r3'));
  await reporter.report();
  writeFileSync(join(home, 'cdx/rollouts.json'), '{"rollout-a.jsonl":{"offset":-1}}');
  await reporter.report();
  expect(sentIds()).toEqual(['r1', 'r2', 'r3', 'r3']);
});

it('makes an odd record fit the limits, under an id that stays the same', async () => {
  const usage = {
    input_tokens: 5,
    cached_input_tokens: 9,
    cache_write_input_tokens: 9,
    output_tokens: 1e15,
    reasoning_output_tokens: -1,
  };
  await reportAfter(record('', { model: 'my model\n2', usage }, 'no date').repeat(2));
  const [first, second] = batches[0];
  expect(first).toMatchObject({
    id: second.id,
    occurred_at: undefined,
    model: 'my_model_2',
    input: 0,
    cached: 5,
    cache_write: 0,
    output: 1e10,
    reasoning: 0,
  });
  expect(first.id).toMatch(/^sha256:/);
});

it('leaves out an entry that the fleet refuses, says so, and sends the rest', async () => {
  await reportAfter(['r1', 'r2', 'bad', 'r3', 'r4'].map((id) => record(id)).join(''));
  await reportAfter(record('r5'));
  expect([sentIds(), said]).toEqual([['r1', 'r2', 'r3', 'r4', 'r5'], [expect.stringContaining('response bad')]]);
});

it("looks only at today's rollouts when it is hurried among thousands, and at the others the next time", async () => {
  const today = join(home, 'sessions', ...new Date().toISOString().slice(0, 10).split('-'));
  mkdirSync(today, { recursive: true });
  for (let n = 0; n < 600; n++) writeFileSync(join(home, `sessions/2025/01/02/rollout-${n}.jsonl`), '');
  await reportAfter(record('r1'));

  appendFileSync(rollout, record('resumed'));
  writeFileSync(join(today, 'rollout-new.jsonl'), record('new'));
  await reporter.report('quick');
  expect(sentIds()).toEqual(['r1', 'new']);
  await reporter.report();
  expect(sentIds()).toEqual(['r1', 'new', 'resumed']);
});

describe('what came before enrolment', () => {
  const IN_2020 = '2020-01-01T00:00:00Z';
  beforeEach(() => rmSync(join(home, 'cdx'), { recursive: true }));

  it('is left out, and all that follows counts, whatever the clock said at either time', async () => {
    writeFileSync(rollout, settings({ service_tier: 'priority' }) + record('before'));
    reporter.startCounting();
    const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.parse(IN_2020));
    teardown.add(() => clock.mockRestore());
    writeFileSync(join(home, 'sessions/2025/01/02/rollout-b.jsonl'), record('new-thread', {}, IN_2020));
    await reportAfter(record('resumed', {}, IN_2020));
    expect(batches.flat()).toMatchObject([{ id: 'resumed', service_tier: 'priority' }, { id: 'new-thread' }]);
    reporter.backfill();
    await reporter.report();
    expect(sentIds().slice(2)).toEqual(['before', 'resumed', 'new-thread']);
  });

  it('is also left out when it is copied in later', async () => {
    reporter.startCounting();
    await reportAfter(record('copied', {}, IN_2020));
    await reportAfter(record('resumed'));
    expect(sentIds()).toEqual(['resumed']);
  });

  it('is found by its time in the state of 0.1.0, once', async () => {
    mkdirSync(join(home, 'cdx'));
    writeFileSync(join(home, 'cdx/enrolment.json'), JSON.stringify({ countingSince: Date.UTC(2024, 0) }));
    await reportAfter(record('before', {}, IN_2020) + record('after'));
    await reportAfter(record('slow-clock', {}, IN_2020));
    expect(sentIds()).toEqual(['after', 'slow-clock']);
  });

  it('stays out when the fleet has lost usage, and the rest is sent again, once', async () => {
    writeFileSync(rollout, record('before'));
    reporter.startCounting();
    await reportAfter(record('r1') + record('r2'));
    const receipts = new Receipts(home);
    expect(receipts.latest()).toEqual(['r2']);
    receipts.noteLoss();
    await reporter.report();
    await reporter.report();
    expect(sentIds()).toEqual(['r1', 'r2', 'r1', 'r2']);
  });
});

it('sends everything again at once when the answer to a report shows a loss', async () => {
  const stored = new Set();
  const reportUsage = async (entries, earlier = []) => {
    const usage_missing = earlier.some((id) => !stored.has(id));
    for (const { id } of entries) stored.add(id);
    return { recorded: entries.length, usages: entries, usage_missing };
  };
  reporter = new UsageReporter({ reportUsage }, home, (message) => said.push(message));
  await reportAfter(record('r1'));
  await reportAfter(record('r2'));
  stored.delete('r2');
  await reportAfter(record('r3'));
  expect([...stored].sort()).toEqual(['r1', 'r2', 'r3']);
});

describe('what a record does not name', () => {
  const turn = (turn_id, model, cwd = '/w') => line('turn_context', { turn_id, model, cwd });
  const bare = (id, turn_id, timestamp?) => record(id, { model: undefined, turn_id }, timestamp);

  it("is its own turn's model, across readings, under the id that 0.1.0 gave it", async () => {
    await reportAfter(turn('t1', 'a') + turn('t2', 'b'));
    await reportAfter(bare('r1', 't1') + bare('r2', 't2') + record('r3', { turn_id: 't2' }) + bare('', 't2'));
    expect(batches.flat().map(({ model }) => model)).toEqual(['a', 'b', 'm', 'b']);
    expect(sentIds()[3]).toBe('sha256:5853f76e52de009087cc4949a1de73ff630e35644c22c6316e621767643ceba6');
  });

  it('is the tier of the run of cdx that it came in, unless the rollout names one or another run differs', async () => {
    const clock = jest.spyOn(Date, 'now');
    teardown.add(() => clock.mockRestore());
    const at = (second) => Date.UTC(2100, 0, 1, 0, 0, second);
    for (const [from, until, serviceTier] of [
      [10, 30, 'priority'],
      [20, 25, undefined],
    ]) {
      clock.mockReturnValue(at(from));
      const end = new RunLog(home).begin({ cwd: '/w', serviceTier });
      clock.mockReturnValue(at(until));
      end();
    }
    const response = (id, second, turnId = 'here') => bare(id, turnId, new Date(at(second)).toISOString());
    await reportAfter(
      turn('here', 'm') +
        turn('elsewhere', 'm', '/other') +
        response('before', 9) +
        response('during', 11) +
        response('other-folder', 12, 'elsewhere') +
        response('overlap', 21) +
        response('after', 31) +
        settings({}) +
        response('turned-off', 29),
    );
    expect(batches.flat().filter(({ service_tier }) => service_tier)).toMatchObject([
      { id: 'during', service_tier: 'priority' },
    ]);
  });
});

describe('a compressed rollout', () => {
  function compress(text = readFileSync(rollout)) {
    writeFileSync(`${rollout}.zst`, zstd(Buffer.from(text)));
    rmSync(rollout, { force: true });
  }

  it('is read on from where the plain one was left, once, and again when it is plain again', async () => {
    await reportAfter(record('r1'));
    const text = record('r1') + line('response_item', { image: 'x'.repeat(3 << 20) }) + record('r2');
    compress(text);
    await reporter.report();
    await reporter.report();
    rmSync(`${rollout}.zst`);
    await reportAfter(text + record('r3'));
    expect([batches.map((batch) => batch.map(({ id }) => id)), said]).toEqual([[['r1'], ['r2'], ['r3']], []]);
  });

  it('from before enrolment counts only once it is resumed, or in a backfill', async () => {
    rmSync(join(home, 'cdx'), { recursive: true });
    const old = record('old', {}, '2020-01-01T00:00:00Z');
    compress(old);
    await reporter.report();
    await reportAfter(old + record('resumed'));
    expect(sentIds()).toEqual(['resumed']);
    compress();
    reporter.backfill();
    await reporter.report();
    expect(sentIds()).toEqual(['resumed', 'old', 'resumed']);
  });

  it.each([
    ['cut short', (bytes) => bytes.subarray(0, -9)],
    ['no Zstandard', () => Buffer.from('this is some other kind of file, and long enough')],
  ])('is named if it is %s, and holds up no other', async (_name, spoil) => {
    writeFileSync(join(home, 'sessions/rollout-b.jsonl.zst'), spoil(zstd(Buffer.from(record('lost')))));
    await reportAfter(record('r1'));
    expect([sentIds(), said]).toEqual([['r1'], [expect.stringMatching(/Cannot read .*rollout-b.jsonl.zst/)]]);
  });
});
