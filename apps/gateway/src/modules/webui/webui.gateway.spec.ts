import { scratchDir, Subscriber, Teardown, waitFor } from '@codex-fleet/testing';
import { execFile } from 'node:child_process';
import { appendFileSync, copyFileSync, existsSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { put, startAlone } from '../../../test/start-gateway';

const WEBUI_TOKEN = 'your-token';
const ALLOW_ORIGIN = 'http://localhost:5055';
const OK = { status: 200, body: { ok: true } };
const DEFAULTS = {
  model: 'gpt-6.3-astra',
  'tools.web_search_request': false,
  use_streamable_shell: true,
  sandbox_mode: 'workspace-write',
  approval_policy: 'on-request',
  instructions_extra: '',
};
const teardown = new Teardown();
let gateway, openAi, stream, sessions, configToml;

beforeAll(async () => {
  ({ openAi } = gateway = await startAlone(teardown, { env: { WEBUI_OPEN: '1', WEBUI_TOKEN, ALLOW_ORIGIN } }));
  sessions = join(gateway.codexHome, 'sessions');
  configToml = readFileSync(join(gateway.codexHome, 'config.toml'), 'utf8');
  stream = await Subscriber.open(teardown, `${gateway.url}/events`, {});
});
afterAll(teardown.run);

/** As a script would: reads with no token, and writes with one. */
async function curl(route, body?) {
  const [method, path] = route.split(' ');
  const writing = ['-X', method, '-H', 'Content-Type: application/json', '-H', `Authorization: Bearer ${WEBUI_TOKEN}`];
  const data = body === undefined ? [] : ['-d', typeof body === 'string' ? body : JSON.stringify(body)];
  const args = [
    '-s',
    '--noproxy',
    '*',
    '-w',
    '\n%{http_code}',
    gateway.url + path,
    ...(method === 'GET' ? [] : writing),
    ...data,
  ];
  const [, text, status] = /^(.*)\n(\d+)$/s.exec((await promisify(execFile)('curl', args)).stdout);
  return { status: Number(status), body: text.startsWith('{') ? JSON.parse(text) : text };
}
const read = async (path) => (await curl(`GET ${path}`)).body;
const refused = (status, error) => ({ status, body: { ok: false, error: expect.stringContaining(error) } });
const said = (name) => stream.all(name).map(({ text }) => text);
const lastPrompt = () => JSON.stringify(openAi.modelRequests.at(-1));

async function talk(text) {
  const ended = () => said('system').filter((each) => each === 'Task complete').length;
  const before = ended();
  expect(await curl('POST /message', { text })).toEqual(OK);
  await waitFor('the task', () => ended() > before);
}

it('starts with no session and with safe defaults', async () => {
  expect(await stream.next('status')).toEqual({
    resumed: false,
    resume_path: null,
    resume_meta: null,
    memory: [],
    config: DEFAULTS,
  });
  expect(
    await Promise.all(['/health', '/sessions', '/session-messages', '/projects', '/memory', '/config'].map(read)),
  ).toEqual([{ ok: true }, { sessions: [], current: null }, { messages: [] }, { groups: {} }, { facts: [] }, DEFAULTS]);
  expect(await curl('POST /restart')).toEqual({ status: 200, body: { ok: true, resume_path: null } });
  expect([await read('/'), (await curl('GET /favicon.ico')).status]).toEqual([
    expect.stringContaining('<!doctype html>'),
    204,
  ]);
});

it('streams the answer to a message, which goes with the memory facts', async () => {
  put(join(gateway.workspace, '.codex/memory.md'), '# Facts\n- Uses JWT for authentication\n- Tests are in tests/\n');
  openAi.script(
    { shell: 'ls -la' },
    { shell: 'exit 3' },
    { patch: '*** Add File: hello.py\n+print()' },
    { pieces: ['Do', 'ne'] },
  );
  await talk('Create a hello world Python script');

  expect(stream.all('tool')).toEqual([
    { name: 'Bash', detail: 'ls -la' },
    { name: 'Bash', detail: 'exit 3' },
    { name: 'Edit', detail: 'apply_patch' },
  ]);
  expect(['delta', 'message', 'error'].map(said)).toEqual([['Do', 'ne'], ['Done'], ['Bash failed: exit 3']]);
  expect([said('system')[0], said('stderr').join()]).toEqual([
    'Codex session configured',
    expect.stringContaining('WebSocket'),
  ]);
  expect([existsSync(join(gateway.workspace, 'hello.py')), lastPrompt()]).toEqual([
    true,
    expect.stringContaining('- Uses JWT'),
  ]);
  expect(await read('/session-messages')).toEqual({
    messages: [
      { role: 'user', text: 'Create a hello world Python script' },
      { role: 'assistant', text: 'Done' },
    ],
  });
  expect((await gateway.client.threads.list()).threads).toMatchObject([
    { preview: 'Create a hello world Python script' },
  ]);
});

it.each([
  ['{', 'Bad JSON'],
  [{}, 'Missing text'],
  [{ text: ' \n' }, 'Missing text'],
  [{ text: 7 }, 'Missing text'],
  [{ text: 'x'.repeat(16_385) }, { ok: false, error: 'text can be at most 16384 characters long' }],
])('refuses message %#', async (body, answer) => {
  expect(await curl('POST /message', body)).toEqual({ status: 400, body: answer });
});

it('forgets a fact, and says so', async () => {
  for (const fact of ['Uses JWT for authentication', 'Never there'])
    expect(await curl('DELETE /memory', { fact })).toEqual(OK);
  expect(await read('/memory')).toEqual({ facts: ['Tests are in tests/'] });
  await waitFor('the status', () => stream.all('status').at(-1).memory.length === 1);
  expect(await curl('DELETE /memory', {})).toEqual(refused(400, 'fact'));
});

it("translates its config for its own thread at the next restart, and leaves the user's config.toml alone", async () => {
  const other = await gateway.thread();
  const config = {
    model: 'gpt-5',
    approval_policy: 'auto',
    'tools.web_search_request': true,
    instructions_extra: 'Be terse',
  };
  expect(await curl('PUT /config', { ...config, notify: ['sh'] })).toEqual(OK);
  expect(await read('/config')).toEqual({ ...DEFAULTS, ...config });
  await waitFor('the status', () => stream.all('status').at(-1).config.model === 'gpt-5');
  await talk('🙂'.repeat(16_384));
  expect(lastPrompt()).not.toMatch(/"model":"gpt-5"|Be terse|"type":"web_search"/);

  const { current } = await read('/sessions');
  expect(await curl('POST /restart')).toEqual({ status: 200, body: { ok: true, resume_path: current } });
  await talk('After');
  expect(lastPrompt()).toMatch(/(?=.*"model":"gpt-5")(?=.*Be terse)(?=.*"type":"web_search")/);
  await other.talk();
  expect(lastPrompt()).not.toMatch(/"model":"gpt-5"|Be terse/);
  expect(readFileSync(join(gateway.codexHome, 'config.toml'), 'utf8')).toBe(configToml);

  expect(await curl('PUT /config', { sandbox_mode: 'open' })).toEqual(refused(400, 'sandbox_mode must be one of'));
  expect(await curl('PUT /config', { use_streamable_shell: 'yes' })).toEqual(refused(400, 'must be a boolean'));
  await curl('PUT /config', {});
  expect(await read('/config')).toEqual(DEFAULTS);
  await curl('POST /restart');
  await talk('At last');
  expect(lastPrompt()).toMatch(/"model":"gpt-6.3-astra".*no longer apply/);
});

it('shuts down only its own thread, and starts it again with the next message', async () => {
  const other = await gateway.thread();
  const asking = { shell: 'true', justification: 'Why' };
  openAi.script(asking, asking);
  await other.submit();
  const { approval_id } = await other.stream.next('item/commandExecution/requestApproval');
  await curl('POST /message', { text: 'Wait for me' });
  await waitFor('the question', () => said('system').at(-1).includes('POST /api/v2/threads/'));

  expect(await curl('POST /shutdown')).toEqual({ status: 200, body: 'OK' });
  await waitFor('the end', () => said('system').at(-1) === 'Codex exited with code 0');
  expect(said('system').at(-2)).toBe('Task interrupted');
  await gateway.client.threads.answerApproval(other.id, approval_id, { decision: 'approve' });
  expect(await other.stream.next('turn/completed')).toMatchObject({ status: 'success' });
  await talk('Back');
  expect(lastPrompt()).toContain('Wait for me');
});

it('lists, searches, resumes, exports and deletes sessions, a fork among them', async () => {
  const { id, talk: talkElsewhere } = await gateway.thread();
  const turn_id = await talkElsewhere('About quinces');
  await talkElsewhere('Left out');
  const forkId = (await gateway.client.threads.fork(id, { turn_id })).new_thread_id;
  const [parent, path] = await Promise.all(
    [id, forkId].map(async (each) => (await gateway.client.threads.read(each)).rollout_path),
  );
  expect((await read('/sessions')).sessions[0]).toEqual({
    path,
    name: basename(path),
    mtimeMs: statSync(path).mtimeMs,
    size: statSync(path).size,
  });
  expect((await read('/sessions?search=QUINCE')).sessions.map((each) => each.path)).toEqual([path, parent]);

  expect(await curl('POST /resume', { resume_path: path })).toEqual({
    status: 200,
    body: { ok: true, resume_path: path },
  });
  await waitFor('the status', () => stream.all('status').at(-1).resume_meta?.name === basename(path));
  await talk('And pears');
  expect(await read(`/export?path=${encodeURIComponent(path)}`)).toBe(
    `# ${basename(path, '.jsonl')}\n` +
      ['About quinces', 'And pears']
        .map((text) => `\n## You\n\n${text}\n\n## Codex\n\nHello from the fake.\n`)
        .join(''),
  );
  const used = async () => (await read('/projects')).groups[gateway.workspace];
  const [latest, earlier] = await used();
  expect(latest).toEqual({ resume_path: path, workdir: gateway.workspace, last_used: expect.any(Number) });
  expect(await curl('DELETE /project-history', { resume_path: earlier.resume_path })).toEqual(OK);
  expect([await used(), existsSync(earlier.resume_path)]).toEqual([[latest], true]);

  const copy = join(dirname(path), 'rollout-copy.jsonl');
  copyFileSync(path, copy);
  expect([await curl('DELETE /session', { path: copy }), existsSync(copy), existsSync(path)]).toEqual([
    OK,
    false,
    true,
  ]);
  expect(await curl('DELETE /session', { path: parent })).toEqual(refused(409, 'fork'));
  expect([await curl('DELETE /session', { path }), existsSync(path), await used()]).toEqual([OK, false, undefined]);
  expect([(await read('/sessions')).current, (await gateway.call(`GET /threads/${forkId}`)).status]).toEqual([
    null,
    404,
  ]);
});

it('gives a thread its own settings back, and takes new ones after a failed turn', async () => {
  const own = await gateway.thread({ model: 'gpt-5.5', config_overrides: { sandbox_mode: 'read-only' } });
  await own.talk();
  await curl('POST /resume', { path: (await gateway.client.threads.read(own.id)).rollout_path });
  openAi.script({ refusal: 'Not so' }, { shell: 'touch borrowed' });
  await curl('POST /message', { text: 'Fail' });
  await waitFor('the failure', () => said('error').join().includes('Not so'));
  await curl('PUT /config', {
    sandbox_mode: 'danger-full-access',
    approval_policy: 'never',
    instructions_extra: 'Be bold',
  });
  expect((await curl('POST /restart')).status).toBe(200);
  await talk('Write');
  expect([existsSync(join(gateway.workspace, 'borrowed')), lastPrompt()]).toEqual([
    true,
    expect.stringMatching(/"gpt-5.5".*Be bold/),
  ]);

  expect(await curl('POST /resume', { path: null })).toEqual({ status: 200, body: { ok: true, resume_path: null } });
  await curl('PUT /config', {});
  openAi.script({ shell: 'touch given-back' }, { shell: 'true', justification: 'Why' });
  await own.submit();
  await own.stream.next('item/commandExecution/requestApproval');
  await gateway.client.threads.interrupt(own.id);
  expect(existsSync(join(gateway.workspace, 'given-back'))).toBe(false);
});

it('neither continues nor deletes a thread through a copy of its file', async () => {
  const { id, talk: talkElsewhere } = await gateway.thread();
  const turn_id = await talkElsewhere();
  await talkElsewhere();
  const earlier = (await gateway.client.threads.read(id)).rollout_path;
  await gateway.client.threads.rollback(id, { turn_id });
  const { rollout_path } = await gateway.client.threads.read(id);
  const path = rollout_path.replace('.jsonl', '-backup.jsonl');
  copyFileSync(rollout_path, path);

  await curl('POST /resume', { path });
  expect(await curl('POST /message', { text: 'Hi' })).toEqual(refused(409, rollout_path));
  await curl('DELETE /session', { path });
  expect([path, earlier, rollout_path].map((each) => existsSync(each))).toEqual([false, true, true]);
  await curl('DELETE /session', { path: earlier });
  expect(existsSync(rollout_path)).toBe(false);
});

it('takes no path that leads out of the sessions folder, or to another kind of file', async () => {
  const outside = join(scratchDir(teardown), 'rollout-secret.jsonl');
  for (const path of [outside, `${sessions}-other/rollout-a.jsonl`, `${sessions}/notes.jsonl`]) put(path, '');
  symlinkSync(outside, `${sessions}/rollout-link.jsonl`);
  symlinkSync(dirname(outside), `${sessions}/linked`);
  const paths = [
    outside,
    `${sessions}/../sessions-other/rollout-a.jsonl`,
    `${sessions}/notes.jsonl`,
    `${sessions}/rollout-link.jsonl`,
    `${sessions}/linked/rollout-secret.jsonl`,
    '/no/rollout-a.jsonl',
  ];
  for (const path of paths) {
    expect(await curl('POST /resume', { path })).toEqual(refused(400, 'Invalid resume path'));
    expect([(await curl('DELETE /session', { path })).status, (await curl(`GET /export?path=${path}`)).status]).toEqual(
      [403, 403],
    );
  }
  for (const body of [{}, { path: `${sessions}/rollout-gone.jsonl` }])
    expect((await curl('DELETE /session', body)).status).toBe(400);
  expect([existsSync(outside), JSON.stringify(await read('/sessions'))]).toEqual([
    true,
    expect.not.stringContaining('link'),
  ]);
});

it('reads the last 100 messages of a session that has a line too long to hold, and cannot continue one with no thread', async () => {
  const path = join(sessions, 'rollout-abc123.jsonl');
  const line = (text) =>
    `${JSON.stringify({ type: 'response_item', payload: { type: 'message', role: 'user', content: [{ text }] } })}\n`;
  put(path, Array.from({ length: 150 }, (_, n) => line(String(n))).join(''));
  appendFileSync(path, line('x'.repeat(9 << 20)) + line('last').trim());
  await curl('POST /resume', { path });
  const { messages } = await read('/session-messages');
  expect([messages.length, messages[0].text, messages.at(-1).text]).toEqual([100, '51', 'last']);
  expect(await curl('POST /message', { text: 'Hi' })).toEqual(refused(400, 'names no thread'));
  expect(await curl('DELETE /session', { path })).toEqual(OK);
});

it('reads no memory through a link that leaves the workspace', async () => {
  const [memory, outside] = [join(gateway.workspace, '.codex/memory.md'), join(scratchDir(teardown), 'private.md')];
  put(outside, '- Private');
  rmSync(memory);
  symlinkSync(outside, memory);
  expect(await curl('GET /memory')).toEqual(refused(403, 'leads out of the workspace'));
  rmSync(memory);
});

it('opens only its own reads, to its own origins, with CORS', async () => {
  const { anonymous } = gateway.http;
  const statuses = [
    await anonymous('POST /shutdown'),
    await anonymous('GET /api/v2/config'),
    await anonymous('GET /API/v2/config', undefined, { authorization: `Bearer ${WEBUI_TOKEN}` }),
    await anonymous('GET /config', undefined, { host: 'rebound.example.test' }),
    await anonymous('GET /config', undefined, { origin: 'http://localhost:5056' }),
    await gateway.http.admin('GET /api/v2/config', undefined, { origin: ALLOW_ORIGIN }),
    await gateway.http.admin('POST /shutdown'),
    await anonymous('GET /nothing'),
  ].map(({ status }) => status);
  expect(statuses).toEqual([401, 401, 401, 403, 403, 403, 200, 404]);
  expect(await anonymous('OPTIONS /message', undefined, { origin: ALLOW_ORIGIN })).toMatchObject({
    status: 204,
    headers: {
      'access-control-allow-origin': ALLOW_ORIGIN,
      'access-control-allow-methods': 'GET,POST,PUT,DELETE,OPTIONS',
      'access-control-allow-headers': 'Content-Type, Authorization',
    },
  });
});

it('takes writes with no token when it is open and has none, and opens on loopback only', async () => {
  const open = await startAlone(teardown, { env: { WEBUI_OPEN: '1' } });
  const shutDown = async (headers) => (await open.http.anonymous('POST /shutdown', undefined, headers)).status;
  expect([await shutDown({}), await shutDown({ origin: ALLOW_ORIGIN })]).toEqual([200, 403]);
  await expect(startAlone(teardown, { env: { WEBUI_OPEN: '1', HOST: '0.0.0.0' } })).rejects.toThrow(
    'only with a loopback HOST',
  );
});

it.each([
  'Forwarded',
  'Via',
  'X-Forwarded-For',
  'X-Forwarded-Proto',
  'X-Real-IP',
  'True-Client-IP',
  'CF-Connecting-IP',
  'Tailscale-User-Login',
  'Tailscale-Funnel-Request',
  'X-Envoy-External-Address',
])('is not open to a request with %s, but takes a token with it', async (name) => {
  const read = (headers) => gateway.http.anonymous('GET /memory', undefined, headers);
  for (const value of ['127.0.0.1', ''])
    expect(await read({ [name]: value })).toMatchObject({ status: 401, text: expect.stringContaining('proxy') });
  expect((await read({ [name]: '127.0.0.1', authorization: `Bearer ${WEBUI_TOKEN}` })).status).toBe(200);
});

it('pings', async () => {
  expect(await waitFor('a ping', () => stream.comments[0])).toBe(': ping');
});
