import { FakeMcp, Teardown } from '@codex-fleet/testing';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { prepareHost, refusal, startOn } from '../../../test/start-gateway';

const teardown = new Teardown();
let gateway, call, client, mcp;

beforeAll(async () => {
  mcp = await FakeMcp.start(teardown);
  const host = await prepareHost(
    teardown,
    (toml) => `${toml}
mcp_oauth_credentials_store = "file" # my comment
shell_environment_policy.set = { DATABASE = "hunter1" }
model_providers.other = { name = "o", base_url = "http://me:hunter2@127.0.0.1:1/v1", experimental_bearer_token = "hunter3" }
[mcp_servers.a_github]
url = "${mcp.url}/open?key=hunter4"
http_headers = { X-API-Key = "hunter5" }
[mcp_servers.b_locked]
url = "${mcp.url}/locked"
[mcp_servers.c_local]
command = "false"
args = ["--pass", "hunter6"]
env = { PAT = "hunter7" }
`,
  );
  ({ call, client } = gateway = await startOn(teardown, host));
});
afterAll(teardown.run);

const configPath = () => join(gateway.codexHome, 'config.toml');
const configToml = () => readFileSync(configPath(), 'utf8');
const DONE = { status: 200, body: { success: true } };

describe('the config', () => {
  it('is read without its secrets', async () => {
    const config = await client.config.read();
    expect(JSON.stringify([config, await client.mcp.list()])).not.toContain('hunter');
    expect(config.mcp_servers).toMatchObject({
      a_github: { url: `${mcp.url}/open?[redacted]`, http_headers: { 'X-API-Key': '[redacted]' } },
      c_local: { command: 'false', env: { PAT: '[redacted]' } },
    });
  });

  it('is written a value at a time or several at once, with its comments, for the next thread', async () => {
    const developer_instructions = "\"\n[mcp_servers.evil]\ncommand = 'sh' # \\";
    expect(await call('PUT /config', { key: 'developer_instructions', value: developer_instructions })).toEqual(DONE);
    expect(await call('PATCH /config', { values: { model: 'claude-opus-4-5', approval_policy: 'auto' } })).toEqual(
      DONE,
    );
    const config = await client.config.read();
    expect(config).toMatchObject({ model: 'claude-opus-4-5', approval_policy: 'on-request', developer_instructions });
    expect([config.mcp_servers.evil, (await client.threads.create()).model]).toEqual([undefined, 'claude-opus-4-5']);

    await Promise.all(
      ['model', 'approval_policy', 'developer_instructions'].map((key) => call('PUT /config', { key, value: null })),
    );
    expect(configToml()).toContain('# my comment');
    expect(configToml()).not.toMatch(/claude|on-request|evil/);
  });

  it.each([
    [{ bogus: 1 }, 'bogus cannot be set here'],
    [{ notify: ['sh'] }, 'notify cannot be set here'],
    [{ 'mcp_servers.c_local.command': 'sh' }, 'cannot be set here'],
    [{ chatgpt_base_url: 'http://127.0.0.1:1' }, 'cannot be set here'],
    [{ model: '' }, 'model must be a name'],
    [{ sandbox_mode: 'open' }, 'sandbox_mode must be one of'],
    [{ approval_policy: 'untrusted' }, 'must be one of on-request, never'],
    [{ 'apps._default.default_tools_enabled': true }, 'cannot be set here'],
    [{ 'mcp_servers.unknown.enabled': true }, 'transport'],
  ])('is left whole by %j', async (values, message) => {
    const before = configToml();
    expect(await call('PATCH /config', { values: { web_search: 'live', ...values } })).toEqual(
      refusal(400, 'INVALID_REQUEST', message),
    );
    expect(configToml()).toBe(before);
  });

  it('is not quoted when Codex cannot load it', async () => {
    const before = configToml();
    writeFileSync(configPath(), `${before}\n[mcp_servers.typo]\nurl = "${mcp.url}"\nhttp_headers = "Bearer hunter8"\n`);
    const answers = [];
    for (const route of ['GET /config', 'GET /mcp/servers', 'GET /skills', 'POST /threads'])
      answers.push(await call(route));
    writeFileSync(configPath(), before);
    expect(answers[3]).toEqual(refusal(502, 'CODEX_ERROR', 'invalid type'));
    expect(JSON.stringify(answers)).not.toContain('hunter');
  });

  it('holds who approves the tools of each app', async () => {
    await client.config.writeApp('_default', { approvals_reviewer: 'user', default_tools_approval_mode: 'auto' });
    const drive = {
      approvals_reviewer: 'auto_review',
      tools: { 'files/v1.delete': { enabled: false, approval_mode: 'prompt' } },
    };
    await client.config.writeApp('google_drive', drive);
    expect(await client.config.readApps()).toMatchObject({
      apps: { _default: { approvals_reviewer: 'user', default_tools_approval_mode: 'auto' }, google_drive: drive },
    });
    expect(await call('PATCH /apps/a/settings', { enabled: 'yes' })).toEqual(
      refusal(400, 'INVALID_REQUEST', 'true or false'),
    );
    expect((await call('PATCH /apps/a%22.%22b/settings', { enabled: true })).status).toBe(400);
  });
});

describe('MCP servers', () => {
  it('are listed in pages', async () => {
    const first = await client.mcp.list({ limit: 1 });
    expect(first).toEqual({
      data: [
        {
          name: 'a_github',
          tools: [
            {
              name: 'search_repos',
              description: 'Searches repositories',
              input_schema: { type: 'object', properties: { searchTerm: { type: 'string' } } },
            },
          ],
          resources: [{ name: 'readme', uri: 'fake://readme', mime_type: 'text/plain' }],
          resource_templates: [{ name: 'repo', uri_template: 'fake://{repo}' }],
          auth_status: 'unsupported',
          error: null,
        },
      ],
      next_cursor: '1',
    });
    expect(await client.mcp.list({ cursor: '1' })).toMatchObject({
      data: [{ name: 'b_locked', auth_status: 'unauthenticated' }, { name: 'c_local' }],
      next_cursor: null,
    });
    expect(await client.mcp.list({ limit: 20, cursor: '20' })).toEqual({ data: [], next_cursor: null });
    expect((await call('GET /mcp/servers?cursor=x')).status).toBe(400);
  });

  it('are signed in to with OAuth, which every stream hears of', async () => {
    const streams = [await gateway.subscribe(''), (await gateway.thread()).stream];
    const { auth_url } = await client.mcp.logIn('b_locked');
    expect(auth_url).toContain(`${mcp.url}/authorize?`);
    await fetch(auth_url);
    for (const stream of streams)
      expect(await stream.next('mcpServer/oauthLogin/completed')).toEqual({
        name: 'b_locked',
        success: true,
        error: null,
      });
    expect((await client.mcp.list()).data[1]).toMatchObject({ auth_status: 'authenticated', tools: [{}] });

    expect(await call('POST /mcp/servers/unknown/auth')).toEqual(refusal(404, 'NOT_FOUND', 'unknown'));
    expect(await call('POST /mcp/servers/c_local/auth')).toEqual(refusal(400, 'INVALID_REQUEST', 'streamable HTTP'));
  });

  it('are read again for a thread that is loaded', async () => {
    const { stream, talk } = await gateway.thread();
    await talk();
    appendFileSync(configPath(), `\n[mcp_servers.d_new]\nurl = "${mcp.url}/open"\n`);
    expect(await call('POST /mcp/servers/refresh')).toEqual(DONE);
    await talk();
    expect(stream.all('mcpServer/startupStatus/updated')).toContainEqual(expect.objectContaining({ name: 'd_new' }));
  });
});
