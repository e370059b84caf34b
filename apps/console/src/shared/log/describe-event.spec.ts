import { describeEvent } from './describe-event';
import { DOCUMENT_SENTENCES } from './document-sentences';
import { FLEET_SENTENCES } from './fleet-sentences';
import { HOST_SENTENCES } from './host-sentences';
import { LOGIN_SENTENCES } from './login-sentences';

const HOST = { host_id: 7, host_fqdn: 'build-1' };

it.each([
  ['auth.retrieve', { status: 'outdated' }, 'build-1 fetched the login'],
  ['auth.retrieve', { status: 'missing' }, 'build-1 asked for the login, but the fleet had none'],
  [
    'auth.store',
    { by: 'admin', source: 'upload', status: 'updated' },
    'An admin uploaded a login, which the fleet now uses',
  ],
  [
    'auth.store',
    { by: 'host', status: 'outdated', objection: 'rejected' },
    'build-1 sent a login, but the server refused it, because OpenAI rejects it',
  ],
  ['admin.host.insecure_enable', { minutes: 30 }, 'An admin allowed build-1 for 30 minutes'],
  ['admin.host.secure', { secure: false }, 'An admin made build-1 a time-limited host'],
  ['admin.host.secure', {}, 'An admin changed whether build-1 is trusted'],
  ['slash.store', { author: 'host build-1', name: 'ship.md' }, 'build-1 saved the slash command ship.md'],
  ['token.usage', { total: 1000, cached: 500, model: 'gpt-5.5' }, 'build-1 reported 1,500 tokens on gpt-5.5'],
  ['token.usage', { total: 1000, cached: 0, model: null }, 'build-1 reported 1,000 tokens'],
  ['token.usage', { total: 1000 }, 'build-1 reported usage'],
  [
    'mcp.access',
    { method: 'tools/call', name: 'memory_store', success: true },
    'Codex on build-1 asked to store a memory',
  ],
  [
    'mcp.access',
    { method: 'tools/call', name: 'constructor', success: false, error_message: 'No such tool' },
    'Codex on build-1 asked to use the tool constructor, which failed: No such tool',
  ],
  ['wrapper.seed', { nested: { a: 1 } }, 'The server logged "wrapper.seed"'],
  ['toString', {}, 'The server logged "toString"'],
])('words %s with %j', (action, details, sentence) => {
  expect(describeEvent({ ...HOST, action, details: JSON.stringify(details) })).toBe(sentence);
});

it('names a removed host by the event itself, or else by its id', () => {
  const removed = { host_id: 7, host_fqdn: null };
  expect(describeEvent({ ...removed, action: 'host.delete', details: '{"fqdn":"old"}' })).toBe('old left the fleet');
  expect(describeEvent({ ...removed, action: 'config.retrieve', details: null })).toBe(
    'Removed host 7 fetched the config',
  );
});

it.each([null, 'not JSON', '[1]', '{"status":{"a":1}}'])(
  'has a whole sentence for every action with the imported details %j',
  (details) => {
    const actions = Object.keys({ ...HOST_SENTENCES, ...LOGIN_SENTENCES, ...DOCUMENT_SENTENCES, ...FLEET_SENTENCES });
    const sentences = actions.map((action) => describeEvent({ ...HOST, action, details }));
    expect(sentences.filter((sentence) => /undefined|null|NaN|object|logged| {2}|[ ,:]$/.test(sentence))).toEqual([]);
  },
);
