import { Teardown } from '@codex-fleet/testing';
import { sha256 } from '@codex-fleet/util/sha256';
import { parse } from 'smol-toml';
import { peerOf, startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

let api, host;
beforeEach(async () => {
  api = await startApi(teardown, { TRUSTED_PROXIES: '127.0.0.1' });
  host = await api.register({ fqdn: 'laptop' });
});

const ask = async (route, body?) => (await host.call(route, body)).data;

describe('AGENTS.md', () => {
  it('reaches hosts byte for byte, and not again once they have it', async () => {
    expect(await ask('POST /agents/retrieve')).toEqual({ status: 'missing' });
    const content = '\ufeff# Grüße 💡\r\n\0\\ \n';
    const facts = { sha256: sha256(content), size_bytes: Buffer.byteLength(content) };
    expect((await api.admin('POST /admin/agents/store', { content, sha256: '0'.repeat(64) })).status).toBe(422);
    expect(await api.post('/admin/agents/store', { content })).toMatchObject({ status: 'created', ...facts });
    expect(await ask('POST /agents/retrieve')).toMatchObject({ status: 'updated', content, ...facts });
    expect(await ask('POST /agents/retrieve', facts)).toEqual({
      status: 'unchanged',
      ...facts,
      updated_at: expect.any(String),
    });
  });

  it('may be a million characters long, and no longer', async () => {
    expect((await api.post('/admin/agents/store', { content: '語'.repeat(1_000_000) })).size_bytes).toBe(3_000_000);
    expect((await api.admin('POST /admin/agents/store', { content: 'x'.repeat(1_000_001) })).status).toBe(422);
  });

  it('has a history with authors, from which a version can be restored', async () => {
    await api.admin(
      'POST /admin/agents/store',
      { content: 'one' },
      { 'x-mtls-fingerprint': 'a'.repeat(64), 'x-mtls-subject': 'CN=ops' },
    );
    for (const content of ['two', 'two']) await api.post('/admin/agents/store', { content });
    const [two, one] = (await api.get('/admin/agents/history')).versions;
    expect([one.author, two.author]).toEqual(['admin CN=ops', 'admin']);
    expect((await api.get(`/admin/document-versions/${one.id}`)).content).toBe('one');

    expect((await api.post(`/admin/document-versions/${one.id}/restore`)).status).toBe('updated');
    expect((await ask('POST /agents/retrieve')).content).toBe('one');
    expect((await api.get('/admin/agents/history')).versions.map((version) => version.sha256)).toEqual(
      ['one', 'two', 'one'].map(sha256),
    );
    expect((await api.get(`/admin/agents/history?limit=1&before=${two.id}`)).versions).toEqual([one]);
    expect((await api.admin('POST /admin/document-versions/999/restore')).status).toBe(404);
  });
});

describe('a slash command', () => {
  const filename = 'Review.md';
  const prompt = '---\r\ndescription: "Review it"\r\nargument-hint: [file] [line]\r\n---\r\nGo';

  it('is shared by all hosts, under one name in any case, and described by its front matter', async () => {
    expect((await ask('POST /slash-commands/store', { filename, prompt })).status).toBe('created');
    expect((await ask('POST /slash-commands/store', { filename: 'review.MD', prompt })).status).toBe('unchanged');
    const { data } = await (await api.register()).call('GET /slash-commands');
    expect(data.commands).toMatchObject([
      { filename, description: 'Review it', argument_hint: '[file] [line]', deleted_at: null },
    ]);
  });

  it("keeps an admin's label when a host sends the same text back", async () => {
    await api.post('/admin/slash-commands/store', { filename, prompt, description: 'Mine' });
    expect(await ask('POST /slash-commands/store', { filename, prompt })).toMatchObject({
      status: 'unchanged',
      description: 'Mine',
    });
  });

  it('is no longer served once retired, and comes back by a restore or with the same text', async () => {
    await ask('POST /slash-commands/store', { filename, prompt });
    await api.admin(`DELETE /admin/slash-commands/${filename}`);
    expect(await ask('POST /slash-commands/retrieve', { filename })).toEqual({ status: 'missing', filename });
    expect((await ask('GET /slash-commands')).commands[0].deleted_at).not.toBeNull();
    expect((await api.get('/admin/slash-commands')).commands).toEqual([]);

    const { versions } = await api.get(`/admin/slash-commands/${filename}/history`);
    expect(versions).toMatchObject([
      { retired: true, author: 'admin' },
      { retired: false, author: 'host laptop', source_host_id: host.id },
    ]);
    await api.post(`/admin/document-versions/${versions[1].id}/restore`);
    expect(await api.get(`/admin/slash-commands/${filename}`)).toMatchObject({ prompt, description: 'Review it' });

    await api.admin(`DELETE /admin/slash-commands/${filename}`);
    expect(await ask('POST /slash-commands/store', { filename, prompt })).toMatchObject({
      status: 'updated',
      deleted_at: null,
    });
  });

  it('cannot be named like a path', async () => {
    for (const name of ['../x.md', 'a/b.md', 'a\\b', '..', '.', 'a b.md', 'x'.repeat(256)]) {
      expect((await host.call('POST /slash-commands/store', { filename: name, prompt })).status).toBe(422);
    }
  });
});

describe('the config', () => {
  const store = (settings, sha256?, server = api) => server.admin('POST /admin/config/store', { settings, sha256 });

  it("is baked with the host's key and overrides, in the active profile too", async () => {
    const settings = {
      model: 'fleet',
      profile: 'p',
      profiles: [
        { name: 'p', model: 'own' },
        { name: 'q', model: 'own' },
      ],
      mcp_servers: [{ name: 'codex-memory', command: 'old' }],
    };
    const saved = (await store(settings)).data;
    await api.post(`/admin/hosts/${host.id}/model`, { model_override: 'mine"\\', reasoning_effort_override: 'high' });

    const baked = await ask('POST /config/retrieve');
    expect(baked).toMatchObject({ sha256: sha256(baked.content), base_sha256: saved.sha256 });
    expect(baked.content).toContain(
      `[mcp_servers.cdx]\nurl = "${api.url}/mcp"\nhttp_headers = { Authorization = "Bearer ${host.key}" }\n`,
    );
    const overrides = { model: 'mine"\\', model_reasoning_effort: 'high' };
    expect(parse(baked.content)).toMatchObject({ ...overrides, profiles: { p: overrides, q: { model: 'own' } } });
    expect(baked.content).not.toContain('codex-memory');
    expect((await ask('POST /config/retrieve', { sha256: baked.sha256 })).status).toBe('unchanged');
    expect(saved.content).not.toContain('[mcp_servers.cdx]');
  });

  it('leaves the MCP entry out when it is turned off, and shows no key in a preview', async () => {
    await store({ orchestrator_mcp_enabled: false });
    expect((await ask('POST /config/retrieve')).content).not.toContain('mcp_servers');
    expect((await api.post('/admin/config/render', { settings: {} })).content).toContain('"Bearer <host api key>"');
  });

  it('saves its own normal form as unchanged, and a setting that renders nothing as a change', async () => {
    const { settings } = (await store({ model: 'a', features: [], notify: 'say\ndone' })).data;
    expect((await store(settings)).data.status).toBe('unchanged');
    expect((await store({ ...settings, orchestrator_mcp_enabled: false })).data.status).toBe('updated');
    const [, first] = (await api.get('/admin/config/history')).versions;
    await api.post(`/admin/document-versions/${first.id}/restore`);
    expect((await api.get('/admin/config')).settings).toEqual(settings);
  });

  it('notices, by settings_sha256, a change that left the TOML as it was', async () => {
    const save = (settings, { settings_sha256 }) =>
      api.admin('POST /admin/config/store', { settings, settings_sha256 });
    const base = (await store({})).data;
    expect((await save({ orchestrator_mcp_enabled: false }, await api.get('/admin/config'))).data.sha256).toBe(
      base.sha256,
    );
    expect(Object.keys((await save({}, base)).body.errors)).toEqual(['settings_sha256']);
  });

  it('lets one of several admins who edited the same version save', async () => {
    const [base, peer] = [(await store({ model: 'base' })).data, await peerOf(teardown, api)];
    const answers = await Promise.all(
      Array.from({ length: 10 }, (_, n) => store({ model: `m${n}` }, base.sha256, n % 2 ? api : peer)),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([200, ...Array(9).fill(422)]);
  });
});
