import { scratchDir, Teardown } from '@codex-fleet/testing';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { prepareHost, put, refusal, startAlone, startOn, UNKNOWN_ID } from '../../../test/start-gateway';

const teardown = new Teardown();
let gateway, call, client;

beforeAll(async () => ({ call, client } = gateway = await startAlone(teardown)));
afterAll(teardown.run);

describe('rpc', () => {
  const rpc = (method, params?) => call('POST /rpc', { method, params });

  it.each([
    'config/read',
    'config/value/write',
    'fs/readFile',
    'command/exec',
    'process/spawn',
    'thread/start',
    'constructor',
  ])('never carries %s', async (method) => {
    expect(await rpc(method, {})).toEqual(refusal(403, 'FORBIDDEN', `${method} cannot be called`));
  });

  it.each([
    ['thread/shellCommand', 'shell'],
    ...['plugin/install', 'plugin/uninstall', 'marketplace/add', 'marketplace/upgrade'].map((each) => [
      each,
      'plugins',
    ]),
    ...['account/login/start', 'account/login/cancel', 'account/logout'].map((each) => [each, 'login']),
  ])('carries %s only with --allow-%s', async (method, permission) => {
    expect(await rpc(method, {})).toEqual(refusal(403, 'FORBIDDEN', `--allow-${permission}`));
  });

  it('carries the others, under the same guards', async () => {
    const { id: threadId, talk } = await gateway.thread();
    const items = [{ type: 'message', role: 'user', content: [{ type: 'input_text', text: 'Slipped in' }] }];
    await client.rpc('thread/inject_items', { threadId, items });
    await talk();
    expect(JSON.stringify(gateway.openAi.modelRequests.at(-1))).toContain('Slipped in');
    expect((await client.rpc('thread/loaded/list')).result.data).toContain(threadId);
    expect(await client.rpc('configRequirements/read')).toMatchObject({ result: { requirements: null } });
    expect((await client.rpc('app/list')).result.data).toEqual([]);

    expect((await rpc('thread/inject_items', { threadId: UNKNOWN_ID, items })).status).toBe(404);
    expect((await rpc('thread/inject_items', { threadId })).status).toBe(400);
    expect(await rpc('plugin/list', { cwds: ['/'] })).toEqual(refusal(403, 'OUTSIDE_WORKSPACE'));
    expect(await rpc('plugin/read', { marketplacePath: '/etc/passwd' })).toEqual(refusal(403, 'OUTSIDE_WORKSPACE'));
  });

  it('runs a shell command and installs a plugin when it may', async () => {
    const host = await prepareHost(teardown, (toml) =>
      toml.replace('features.plugins = false', 'features.remote_plugin = false'),
    );
    const marketplacePath = join(host.workspace, '.agents/plugins/marketplace.json');
    put(
      marketplacePath,
      JSON.stringify({ name: 'shop', plugins: [{ name: 'tool', source: { source: 'local', path: './tool' } }] }),
    );
    put(join(host.workspace, 'tool/.codex-plugin/plugin.json'), '{"name":"tool"}');
    const { client, thread } = await startOn(teardown, host, { permissions: ['shell', 'plugins'] });

    const { id: threadId, stream } = await thread();
    await client.rpc('thread/shellCommand', { threadId, command: 'touch unsandboxed' });
    await stream.next('item/completed');
    expect(existsSync(join(host.workspace, 'unsandboxed'))).toBe(true);

    const plugin = { marketplacePath, pluginName: 'tool' };
    const isInstalled = async () => (await client.rpc('plugin/read', plugin)).result.plugin.summary.installed;
    expect((await client.rpc('marketplace/add', { source: host.workspace })).result.marketplaceName).toBe('shop');
    expect(JSON.stringify(await client.rpc('plugin/list', { marketplaceKinds: ['local'] }))).toContain('tool@shop');
    await client.rpc('plugin/install', plugin);
    expect(await isInstalled()).toBe(true);
    await client.rpc('plugin/uninstall', { pluginId: 'tool@shop' });
    expect(await isInstalled()).toBe(false);
    expect((await client.rpc('marketplace/upgrade')).result.errors).toEqual([]);
  });
});

describe("another agent's files", () => {
  it('are detected and imported as chosen, with progress and a history', async () => {
    const { workspace, home } = gateway;
    // Codex looks in the root of the repository.
    put(join(workspace, '.git/HEAD'), '');
    put(join(workspace, 'CLAUDE.md'), 'Be kind.');
    put(join(home, '.claude/skills/tidy/SKILL.md'), '---\nname: tidy\ndescription: d\n---\n');
    for (const content of ['wanted', 'unwanted']) {
      const lineOf = (type) => JSON.stringify({ type, cwd: workspace, timestamp: new Date(), message: { content } });
      put(join(home, `.claude/projects/p/${content}.jsonl`), ['user', 'assistant'].map(lineOf).join('\n'));
    }
    const { items } = await client.externalAgents.detect({ include_home: true, cwds: [workspace] });
    const [agents, sessions, skills] = items.toSorted((a, b) => a.item_type.localeCompare(b.item_type));
    expect([agents.cwd, sessions.cwd, skills.item_type]).toEqual([workspace, null, 'SKILLS']);
    expect(await call('POST /external-agents/imports', { migration_items: [{ ...skills, details: {} }] })).toEqual(
      refusal(400, 'INVALID_REQUEST', 'all skills or none'),
    );

    const everything = await gateway.subscribe('');
    const wanted = sessions.details.sessions.filter(({ title }) => title === 'wanted');
    const migration_items = [agents, skills, { ...sessions, details: { sessions: wanted } }];
    const { import_id } = await client.externalAgents.startImport({ migration_items, source: 'claude-code' });
    expect(await everything.next('externalAgentConfig/import/progress')).toMatchObject({ import_id });
    const { item_type_results } = await everything.next('externalAgentConfig/import/completed');
    expect(await client.externalAgents.readImport(import_id)).toEqual({
      import_id,
      status: 'completed',
      item_type_results,
    });
    expect((await client.externalAgents.listImports()).data).toMatchObject([{ import_id, failures: [] }]);
    expect(readFileSync(join(workspace, 'AGENTS.md'), 'utf8')).toBe('Be kind.');
    expect(existsSync(join(home, '.agents/skills/tidy'))).toBe(true);
    expect((await client.threads.list({ search_term: 'wanted' })).threads).toMatchObject([{ preview: 'wanted' }]);
  });

  it('come only from the workspace and the home folder, and plugins only with the flag', async () => {
    const outside = scratchDir(teardown);
    const start = (item) => call('POST /external-agents/imports', { migration_items: [item] });
    expect(await call('POST /external-agents/detect', { cwds: [outside] })).toEqual(refusal(403, 'OUTSIDE_WORKSPACE'));
    expect(await start({ item_type: 'AGENTS_MD', cwd: outside })).toEqual(refusal(403, 'OUTSIDE_WORKSPACE'));
    expect(await start({ item_type: 'SESSIONS', details: { sessions: [{ path: '/etc/passwd' }] } })).toEqual(
      refusal(404, 'NOT_FOUND'),
    );
    expect(await start({ item_type: 'PLUGINS' })).toEqual(refusal(403, 'FORBIDDEN', '--allow-plugins'));
    expect((await call(`GET /external-agents/imports/${UNKNOWN_ID}`)).status).toBe(404);
  });
});
