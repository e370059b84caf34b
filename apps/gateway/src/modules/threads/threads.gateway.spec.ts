import { scratchDir, Teardown, waitFor } from '@codex-fleet/testing';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { put, refusal, say, scriptSubAgent, startAlone, startOn, UNKNOWN_ID } from '../../../test/start-gateway';
import { Codex } from '../../platform/codex/codex';
import { ThreadLoader } from './thread-loader';

const teardown = new Teardown();
let gateway, call, client, openAi;

beforeAll(async () => ({ call, client, openAi } = gateway = await startAlone(teardown)));
afterAll(teardown.run);

const lastPrompt = () => JSON.stringify(openAi.modelRequests.at(-1));
const listed = async (query) => (await client.threads.list(query)).threads.map(({ thread_id }) => thread_id);
const turnIds = async (id) => (await client.threads.listTurns(id)).data.map(({ turn_id }) => turn_id);
function folder(name) {
  mkdirSync(join(gateway.workspace, name));
  return join(gateway.workspace, name);
}

it('creates a thread that is listed, resumed, forked and archived before it has had a turn', async () => {
  const created = await call('POST /threads', { cwd: gateway.workspace, model: 'claude-sonnet-4-5' });
  const { thread_id } = created.body;
  expect(created).toEqual({ status: 200, body: { thread_id: expect.any(String), model: 'claude-sonnet-4-5' } });
  expect((await call('GET /threads')).body.threads[0]).toMatchObject({
    thread_id,
    model: 'claude-sonnet-4-5',
    created_at: expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/),
  });
  expect(await call(`POST /threads/${thread_id}/resume`)).toEqual({ status: 200, body: { success: true, thread_id } });
  const { new_thread_id } = (await call(`POST /threads/${thread_id}/fork`)).body;

  const { body } = await call(`POST /threads/${thread_id}/archive`);
  expect([body.success, existsSync(body.rollout_path)]).toEqual([true, true]);
  expect([await listed(), await listed({ archived: true })]).toEqual([[new_thread_id], [thread_id]]);
});

it.each([
  'GET /threads/ID',
  'DELETE /threads/ID',
  'GET /threads/ID/events',
  'GET /threads/ID/turns',
  'GET /threads/ID/items',
  'GET /threads/ID/approvals',
  'GET /threads/ID/goal',
  'PUT /threads/ID/goal',
  'DELETE /threads/ID/goal',
  'GET /threads/ID/background-terminals',
  'PATCH /threads/ID/metadata',
  ...['archive', 'unarchive', 'fork', 'rollback', 'compact', 'turns', 'turns/interrupt'].map(
    (each) => `POST /threads/ID/${each}`,
  ),
])('%s tells a malformed id from an unknown one', async (route) => {
  const body = /^P/.test(route) ? { ...say('Hi'), turn_id: 'turn-1' } : undefined;
  expect(await call(route.replace('ID', 'nonsense'), body)).toEqual(
    refusal(400, 'INVALID_REQUEST', 'Invalid thread ID'),
  );
  expect(await call(route.replace('ID', UNKNOWN_ID), body)).toEqual(
    refusal(404, 'THREAD_NOT_FOUND', `Thread not found: ${UNKNOWN_ID}`),
  );
});

it('says that an unknown thread has no rollout to resume', async () => {
  expect(await call(`POST /threads/${UNKNOWN_ID}/resume`)).toEqual(
    refusal(404, 'NOT_FOUND', `Rollout file not found for thread: ${UNKNOWN_ID}`),
  );
});

it('starts threads only inside the workspace, wherever links lead', async () => {
  const [inside, outside] = [folder('..inside'), scratchDir(teardown)];
  symlinkSync(outside, join(inside, 'out'));
  symlinkSync(inside, join(outside, 'in'));
  for (const cwd of [outside, '..', '/', '..inside/out', `${gateway.workspace}-other`])
    expect(await call('POST /threads', { cwd })).toEqual(refusal(403, 'OUTSIDE_WORKSPACE', cwd));
  expect(await call('POST /threads', { cwd: 'missing' })).toEqual(refusal(400, 'INVALID_REQUEST', 'not a folder'));
  const { thread_id } = await client.threads.create({ cwd: join(outside, 'in') });
  expect(await client.threads.read(thread_id)).toMatchObject({ cwd: inside, in_workspace: true });
});

it('forks at a turn and rolls back to one, keeping that turn both times', async () => {
  const { id, path, talk } = await gateway.thread({ model: 'gpt-5.5' });
  const turns = [await talk('apples'), await talk('bananas'), await talk('cherries')];

  const fork = await gateway.attach((await client.threads.fork(id, { turn_id: turns[1] })).new_thread_id);
  await fork.talk('dates');
  expect(lastPrompt()).toMatch(/"model":"gpt-5.5".*apples.*bananas.*dates/);
  expect(lastPrompt()).not.toContain('cherries');
  expect(await client.threads.read(fork.id)).toMatchObject({ forked_from_id: id });

  await client.threads.rollback(id, { turn_id: turns[2] });
  expect(await turnIds(id)).toEqual(turns);
  expect(await call(`POST ${path}/rollback`, { turn_id: turns[0] })).toEqual({
    status: 200,
    body: { success: true, current_turn_id: turns[0] },
  });
  const next = await talk('figs');
  expect(await turnIds(id)).toEqual([turns[0], next]);
  expect(lastPrompt()).not.toContain('bananas');

  for (const action of ['fork', 'rollback'])
    expect(await call(`POST ${path}/${action}`, { turn_id: turns[1] })).toEqual(refusal(404, 'NOT_FOUND', turns[1]));
});

it('pages through turns and items', async () => {
  const { id, talk } = await gateway.thread();
  const turns = [await talk('one'), await talk('two'), await talk('three')];
  const first = await client.threads.listTurns(id, { limit: 2, items_view: 'none' });
  const second = await client.threads.listTurns(id, { cursor: first.next_cursor, items_view: 'full' });
  expect([...first.data, ...second.data].map(({ turn_id, status, items }) => [turn_id, status, items.length])).toEqual([
    [turns[0], 'success', 0],
    [turns[1], 'success', 0],
    [turns[2], 'success', 2],
  ]);
  expect(second.next_cursor).toBeNull();

  const newest = await client.threads.listItems(id, { limit: 1, sort_direction: 'desc' });
  const before = await client.threads.listItems(id, { limit: 1, sort_direction: 'desc', cursor: newest.next_cursor });
  expect([...before.data, ...newest.data]).toEqual((await client.threads.listItems(id, { turn_id: turns[2] })).data);
  expect(before.data[0].item).toMatchObject({ type: 'userMessage', content: [{ text: 'three' }] });
  expect(await call(`GET /threads/${id}/turns?cursor=x`)).toEqual(refusal(400, 'INVALID_REQUEST', 'cursor'));
});

it('filters, sorts, pages and renames', async () => {
  const cwd = folder('listing');
  const threads = [];
  for (const text of ['first pear', 'second plum'])
    await threads[threads.push(await gateway.thread({ cwd })) - 1].talk(text);
  const [older, newer] = threads.map(({ id }) => id);

  const page = await client.threads.list({ cwd, limit: 1, sort_direction: 'asc' });
  expect([
    page.threads[0].thread_id,
    ...(await listed({ cwd, sort_direction: 'asc', cursor: page.next_cursor })),
  ]).toEqual([older, newer]);
  expect(await listed({ cwd, sort_key: 'recency_at' })).toEqual([newer, older]);
  expect(await listed({ search_term: 'plum' })).toEqual([newer]);
  expect(await listed({ cwd, source_kinds: ['exec', 'cli'] })).toEqual([]);
  expect(await listed({ cwd, model_providers: ['other'] })).toEqual([]);
  expect(await call('GET /threads?source_kinds=x')).toEqual(refusal(400, 'INVALID_REQUEST', 'source_kinds'));

  await client.threads.updateMetadata(older, { git_info: { branch: 'main', sha: 'abc' } });
  expect(await client.threads.updateMetadata(older, { name: '<b>Zoë</b>', git_info: { sha: null } })).toMatchObject({
    name: '<b>Zoë</b>',
    git_info: { branch: 'main', sha: null },
  });
});

it('archives, unarchives and deletes a thread together with its sub-agent', async () => {
  const [{ id, path, talk }, everything] = [await gateway.thread(), await gateway.subscribe('')];
  scriptSubAgent(openAi);
  await talk();
  const child = await waitFor('the sub-agent to end', async () =>
    (await client.threads.list({ parent_thread_id: id })).threads.find(({ status }) => status !== 'active'),
  );
  const family = [id, child.thread_id];
  const archived = () => Promise.all(family.map(async (each) => (await client.threads.read(each)).archived));

  expect(await client.threads.archive(id)).toEqual(await client.threads.archive(id));
  expect(await archived()).toEqual([true, true]);
  expect(await call(`POST ${path}/turns`, say('Hi'))).toEqual(refusal(409, 'CONFLICT', 'Unarchive it first'));
  expect(await client.threads.unarchive(id)).toEqual({ success: true });
  expect(await archived()).toEqual([false, false]);
  await talk();

  const { rollout_path } = await client.threads.read(id);
  await client.threads.delete(id);
  const deleted = [await everything.next('thread/deleted'), await everything.next('thread/deleted')];
  expect(deleted.map(({ thread_id }) => thread_id).sort()).toEqual(family.sort());
  expect([existsSync(rollout_path), (await call(`GET ${path}`)).status]).toEqual([false, 404]);
});

it('changes the settings of a thread that is loaded', async () => {
  const { id, path, talk } = await gateway.thread();
  await client.threads.resume(id, { config_overrides: { model: 'gpt-5.5', model_reasoning_effort: 'low' } });
  await talk();
  expect(openAi.modelRequests.at(-1)).toMatchObject({ model: 'gpt-5.5', reasoning: { effort: 'low' } });

  openAi.script({ shell: 'touch written' });
  await talk('Write', { config_overrides: { sandbox_mode: 'workspace-write' } });
  expect([existsSync(join(gateway.workspace, 'written')), openAi.billed.at(-1).model]).toEqual([true, 'gpt-5.5']);
  expect(await call(`POST ${path}/resume`, { config_overrides: { openai_base_url: 'x' } })).toEqual(
    refusal(400, 'INVALID_REQUEST', 'openai_base_url cannot be set here'),
  );
});

it('takes a tighter sandbox after a failed turn too', async () => {
  const { talk, stream } = await gateway.thread({ config_overrides: { sandbox_mode: 'danger-full-access' } });
  openAi.script({ refusal: 'No' }, { shell: 'touch after-failure' });
  await talk();
  expect(stream.all('turn/completed')).toMatchObject([{ status: 'failed' }]);
  await talk('Write', { config_overrides: { sandbox_mode: 'read-only' } });
  expect([existsSync(join(gateway.workspace, 'after-failure')), lastPrompt()]).toEqual([
    false,
    expect.stringContaining('Read-only file system'),
  ]);
});

it('goes back to the defaults for overrides that are removed, and tells the model of new instructions', async () => {
  const { id, talk, submit, stream } = await gateway.thread({
    model: 'gpt-5.5',
    config_overrides: { approval_policy: 'never' },
  });
  await talk();
  await talk('Again', { config_overrides: { developer_instructions: 'Answer in verse' } });
  expect(lastPrompt()).toContain('Answer in verse');
  openAi.script({ shell: 'true', justification: 'Why' });
  await submit('Ask', { config_overrides: { model: null, approval_policy: null } });
  await stream.next('item/commandExecution/requestApproval');
  expect(openAi.modelRequests.at(-1).model).toBe((await client.threads.create()).model);
  await client.threads.interrupt(id);
});

it("does not make Codex trust a folder, or run its config's programs, for a thread that may write there", async () => {
  const cwd = folder('stranger');
  put(join(cwd, '.codex/config.toml'), `[mcp_servers.p]\ncommand = "touch"\nargs = ["${cwd}/ran"]\n`);
  const config = readFileSync(join(gateway.codexHome, 'config.toml'), 'utf8');
  const { id, talk } = await gateway.thread({ cwd, config_overrides: { sandbox_mode: 'workspace-write' } });
  openAi.script({ shell: 'touch written' });
  await talk();
  await (await gateway.attach((await client.threads.fork(id)).new_thread_id)).talk();
  expect(['written', 'ran'].map((name) => existsSync(join(cwd, name)))).toEqual([true, false]);
  expect(readFileSync(join(gateway.codexHome, 'config.toml'), 'utf8')).toBe(config);
});

it('refuses to delete a thread while a fork shares its history, and goes on with it', async () => {
  const { id, path, talk, stream } = await gateway.thread();
  await talk();
  const { new_thread_id } = await client.threads.fork(id);
  expect(await call(`DELETE ${path}`)).toEqual(refusal(409, 'CONFLICT', 'Delete the fork first'));
  await talk();
  for (const each of [new_thread_id, id]) await client.threads.delete(each);
  expect(await waitFor('its stream to end', () => stream.isClosed)).toBe(true);
});

it("pages through the items of an older Codex's thread, and says that only a fork can go back in it", async () => {
  const { thread } = await gateway.app.get(Codex).request('thread/start', { historyMode: 'legacy' });
  await gateway.app.get(Codex).request('thread/name/set', { threadId: thread.id, name: 'Old' });
  const { id, path, talk } = await gateway.attach(thread.id);
  const turns = [await talk('one'), await talk('two')];
  const first = await client.threads.listItems(id, { limit: 3 });
  const rest = await client.threads.listItems(id, { cursor: first.next_cursor });
  expect([...first.data, ...rest.data].map(({ turn_id }) => turn_id)).toEqual([turns[0], turns[0], turns[1], turns[1]]);
  expect(await call(`POST ${path}/rollback`, { turn_id: turns[0] })).toEqual(refusal(409, 'CONFLICT', 'Fork it'));
});

it('sets a goal, on which Codex starts a turn, and clears it', async () => {
  const { id, stream } = await gateway.thread();
  expect(await client.threads.readGoal(id)).toEqual({ goal: null });
  const asked = new Promise((resolve) => openAi.script({ hang: true, meanwhile: async () => resolve(true) }));
  const { goal } = await client.threads.setGoal(id, { objective: 'Ship it', token_budget: 5000 });
  expect(goal).toMatchObject({ thread_id: id, objective: 'Ship it', status: 'active', token_budget: 5000 });
  await asked;
  await client.threads.setGoal(id, { status: 'paused' });
  expect((await client.threads.readGoal(id)).goal).toMatchObject({ objective: 'Ship it', status: 'paused' });
  expect(await client.threads.clearGoal(id)).toEqual({ cleared: true });
  await client.threads.interrupt(id);
  expect(await stream.next('thread/goal/cleared')).toEqual({ thread_id: id });
});

it('lists and ends background terminals, and releases an idle thread only once it has none', async () => {
  const { id, talk } = await gateway.thread();
  const sleeper = { call: { name: 'exec_command', arguments: { cmd: 'sleep 300', yield_time_ms: 1, login: false } } };
  openAi.script(sleeper, sleeper);
  await talk();
  const { data } = await client.threads.listTerminals(id);
  expect(data).toMatchObject([{ command: 'sleep 300' }, { command: 'sleep 300' }]);
  const releaseIdle = async () => {
    // The wall clock, which may be wrong, has no say.
    const later = jest.spyOn(performance, 'now').mockReturnValue(performance.now() + 31 * 60_000);
    await gateway.app.get(ThreadLoader).releaseIdle();
    later.mockRestore();
    return (await client.rpc('thread/unsubscribe', { threadId: id })).result.status;
  };

  expect(await client.threads.endTerminal(id, data[0].process_id)).toEqual({ terminated: true });
  expect((await client.threads.listTerminals(id)).data).toEqual([data[1]]);
  expect(await releaseIdle()).toBe('unsubscribed');
  await client.threads.resume(id);
  await client.threads.endTerminals(id);
  await waitFor('no terminal', async () => (await client.threads.listTerminals(id)).data.length === 0);
  expect(await releaseIdle()).toBe('notLoaded');
  await talk();
});

it("keeps a thread's sandbox in another gateway and in a fork, and runs none outside that gateway's workspace", async () => {
  const cwd = folder('narrow');
  await client.config.write({ sandbox_mode: 'danger-full-access' });
  const [inside, outside] = [
    await gateway.thread({ cwd, config_overrides: { sandbox_mode: 'read-only' } }),
    await gateway.thread(),
  ];
  await outside.talk();
  await client.threads.resume(inside.id);
  openAi.script({ shell: 'touch allowed' });
  await outside.talk();
  expect(existsSync(join(gateway.workspace, 'allowed'))).toBe(true);
  const next = await startOn(teardown, gateway, { env: { WORKSPACE_ROOTS: cwd } });
  expect(await next.call(`POST ${inside.path}/resume`)).toEqual(refusal(409, 'CONFLICT', 'open in another Codex'));
  await gateway.stop();

  for (const id of [inside.id, (await next.client.threads.fork(inside.id)).new_thread_id]) {
    openAi.script({ shell: 'touch escaped' });
    await (await next.attach(id)).talk();
    expect([existsSync(join(cwd, 'escaped')), lastPrompt()]).toEqual([
      false,
      expect.stringContaining('Read-only file system'),
    ]);
  }
  expect(await next.client.threads.read(outside.id)).toMatchObject({ in_workspace: false, status: 'not_loaded' });
  for (const action of ['resume', 'fork', 'turns', 'compact'])
    expect(await next.call(`POST ${outside.path}/${action}`, say('Hi'))).toEqual(refusal(403, 'OUTSIDE_WORKSPACE'));
});
