import { scratchDir, Teardown } from '@codex-fleet/testing';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { endsInRejection } from './rejection';

const teardown = new Teardown();
afterAll(teardown.run);

const event = (type, more) => ({ type: 'event_msg', payload: { type, ...more } });
const started = event('task_started');
const context = { type: 'turn_context', payload: {} };
const long = event('agent_message', { message: 'x'.repeat(300_000) });

it.each([
  ['a turn', [started, context], true],
  ['a turn whose start is far back', [started, context, long], true],
  ['a turn that first compacts', [started, event('context_compacted'), context], true],
  ['a review', [started, long, event('exited_review_mode'), event('agent_message')], false],
  ['a compaction', [started, long, event('context_compacted')], false],
  ['a shell command', [started, context, event('task_complete', { last_agent_message: 'Hi' }), started], false],
])('on a Codex that records no errors, judges %s that ends with no message', (_name, lines, isSuspect) => {
  const path = join(scratchDir(teardown), 'rollout.jsonl');
  const text = [...lines, event('task_complete', { last_agent_message: null })]
    .map((line) => `${JSON.stringify(line)}\n`)
    .join('');
  writeFileSync(path, text);
  const file = { path, size: text.length };
  expect([endsInRejection(file, '0.144.0'), endsInRejection(file, '0.145.0')]).toEqual([isSuspect, false]);
});
