import { Teardown } from '@codex-fleet/testing';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterAll(teardown.run);

let api, host;
beforeAll(async () => {
  api = await startApi(teardown, { MCP_ALLOWED_ORIGINS: 'https://app.test/' });
});
beforeEach(async () => {
  host = await api.register();
});

const request = (method, params?, id = 1) => ({ jsonrpc: '2.0', id, method, params });
const toolCall = (name, input, id?) => request('tools/call', { name, arguments: input }, id);
const send = async (body) => JSON.parse((await host.call('POST /mcp', body)).text);
const dataOf = ({ content }) => JSON.parse(content[0].text);

it.each([
  ['2025-03-26', { supportedProtocolVersions: ['2025-03-26'] }],
  ['2025-06-18', { supportedProtocolVersions: ['2025-06-18'] }],
  ['2025-11-25', {}],
  ['2026-07-28', { versionNegotiation: { mode: 'auto' } }],
])("serves the SDK's own client in %s: tools, their annotations, and resources", async (version, options) => {
  const client = new Client({ name: 'test', version: '1' }, options);
  await client.connect(
    new StreamableHTTPClientTransport(new URL(`${api.url}/mcp`), {
      requestInit: { headers: { authorization: `Bearer ${host.key}` } },
    }),
  );
  teardown.add(() => client.close());
  expect(client.getNegotiatedProtocolVersion()).toBe(version);

  const { tools } = await client.listTools();
  expect(tools.map(({ name, annotations }) => [name, annotations.readOnlyHint, annotations.destructiveHint])).toEqual([
    ['memory_store', false, false],
    ['memory_retrieve', true, undefined],
    ['memory_search', true, undefined],
    ['memory_delete', false, true],
  ]);

  const content = `note ${'💡'.repeat(100)}`;
  await client.callTool({ name: 'memory_store', arguments: { id: 'a:1', content } });
  expect(dataOf(await client.callTool({ name: 'memory_search', arguments: { query: 'note' } })).matches).toMatchObject([
    { id: 'a:1' },
  ]);
  expect((await client.listResourceTemplates()).resourceTemplates).toMatchObject([
    { name: 'memory_by_id', uriTemplate: 'memory://{id}' },
  ]);
  expect((await client.listResources()).resources).toEqual([
    { uri: 'memory://a%3A1', name: 'a:1', description: `note ${'💡'.repeat(75)}`, mimeType: 'text/plain' },
  ]);
  expect((await client.readResource({ uri: 'memory://a%3A1' })).contents).toMatchObject([
    { text: content, mimeType: 'text/plain' },
  ]);

  expect(dataOf(await client.callTool({ name: 'memory_delete', arguments: { id: 'a:1' } })).status).toBe('deleted');
  await expect(client.readResource({ uri: 'memory://a%3A1' })).rejects.toMatchObject({ code: -32602 });
});

it('serves plain curl, with no handshake and older names', async () => {
  expect((await send(request('initialize'))).result).toEqual({
    protocolVersion: '2025-03-26',
    capabilities: { tools: { listChanged: false }, resources: { subscribe: false, listChanged: false } },
    serverInfo: { name: 'codex-fleet', version: '1.2.3' },
  });
  expect(await send(request('ping', undefined, 'x'))).toEqual({ jsonrpc: '2.0', id: 'x', result: {} });
  for (const method of ['tools.list', 'list_tools'])
    expect((await send(request(method, []))).result.tools).toHaveLength(4);
  expect(dataOf((await send(toolCall('memory.store', { content: 'x' }))).result).status).toBe('created');
});

describe('protocol versions', () => {
  const VERSIONS = ['2026-07-28', '2025-11-25', '2025-06-18', '2025-03-26'];
  async function sendIn(version, body, headers = {}) {
    const { status, text } = await host.call('POST /mcp', body, {
      ...(version && { 'mcp-protocol-version': version }),
      ...headers,
    });
    return [status, text && JSON.parse(text)];
  }
  const _meta = {
    'io.modelcontextprotocol/protocolVersion': '2026-07-28',
    'io.modelcontextprotocol/clientInfo': { name: 'test', version: '1' },
    'io.modelcontextprotocol/clientCapabilities': {},
  };

  it.each(['2024-11-05', '2026-07-28', '2099-01-01', 'nonsense', 5])(
    'offers 2025-03-26 to a handshake for %s',
    async (protocolVersion) => {
      expect(await sendIn(String(protocolVersion), request('initialize', { protocolVersion }))).toMatchObject([
        200,
        { result: { protocolVersion: '2025-03-26' } },
      ]);
    },
  );

  it.each(['2099-01-01', '2025-04-01', 'nonsense'])(
    'refuses the header %s, and names what it speaks',
    async (requested) => {
      expect(await sendIn(requested, toolCall('memory_store', { id: 'a', content: 'x' }, 7))).toMatchObject([
        400,
        { id: 7, error: { code: -32022, data: { requested, supported: VERSIONS } } },
      ]);
      expect(dataOf((await send(toolCall('memory_retrieve', { id: 'a' }))).result).status).toBe('missing');
    },
  );

  it('takes batches only up to 2025-03-26', async () => {
    for (const version of ['2024-11-05', '2025-03-26'])
      expect(await sendIn(version, [request('ping')])).toMatchObject([200, [{ result: {} }]]);
    for (const version of VERSIONS.slice(0, -1))
      expect(await sendIn(version, [request('ping')])).toMatchObject([400, { error: { code: -32600 } }]);
  });

  it('holds the headers of 2026-07-28 against the body, and logs its calls', async () => {
    const call = request('tools/call', { name: 'memory_search', arguments: { query: '' }, _meta });
    const headers = { 'mcp-method': 'tools/call', 'mcp-name': 'memory_search' };
    const refused = [400, { error: { code: -32020 } }];
    expect(await sendIn('2026-07-28', call, { ...headers, 'mcp-name': 'memory_delete' })).toMatchObject(refused);
    expect(await sendIn('2025-11-25', call, headers)).toMatchObject(refused);
    expect(await sendIn(undefined, call, headers)).toMatchObject(refused);
    expect(await sendIn('2026-07-28', request('tools/list'))).toMatchObject([400, { error: { code: -32602 } }]);
    expect(await sendIn('2026-07-28', call, headers)).toMatchObject([200, { result: { resultType: 'complete' } }]);
    expect((await api.get('/admin/mcp/logs?limit=2')).logs).toMatchObject([
      { host_id: host.id, name: 'memory_search', success: true },
      { method: 'tools/list', success: false },
    ]);
  });

  it('opens no stream for a subscription', async () => {
    const listen = request('subscriptions/listen', { notifications: { toolsListChanged: true }, _meta });
    const [, { error }] = await sendIn('2026-07-28', listen, { 'mcp-method': listen.method });
    expect(error.message).toMatch(/subscription limit/i);
  });
});

it('answers bad JSON with a parse error, once the key and the origin have passed', async () => {
  for (const body of ['{"private words', '['.repeat(100)]) {
    const { status, text } = await host.call('POST /mcp', body);
    expect([status, JSON.parse(text)]).toEqual([
      400,
      { jsonrpc: '2.0', id: null, error: { code: -32700, message: expect.not.stringContaining('private') } },
    ]);
  }
  expect((await api.get('/admin/mcp/logs?limit=1')).logs).toMatchObject([{ host_id: host.id, error_code: -32700 }]);
  expect((await api.withKey('0'.repeat(64))('POST /mcp', '{')).status).toBe(401);
  expect((await host.call('POST /mcp', '{', { origin: 'https://evil.test' })).status).toBe(403);
  expect((await host.call('POST /mcp/memories/store', '{')).body.message).toBe('Invalid JSON payload');
});

it('answers a batch in order, each message on its own', async () => {
  const notification = { jsonrpc: '2.0', method: 'notifications/initialized' };
  const answers = await send([
    toolCall('memory_store', { id: 'a', content: 'x' }, 1),
    notification,
    5,
    { id: 9 },
    request('nope', {}, 2),
    toolCall('memory_retrieve', { id: 'a' }, 1),
  ]);
  expect(answers.map(({ id, error }) => [id, error?.code])).toEqual([
    [1, undefined],
    [null, -32600],
    [9, -32600],
    [2, -32601],
    [1, undefined],
  ]);
  expect(dataOf(answers[4].result).status).toBe('found');

  expect(await send([request('ping')])).toHaveLength(1);
  for (const body of [[], Array(101).fill(request('ping')), {}]) expect((await send(body)).error.code).toBe(-32600);
  for (const body of [notification, [notification]])
    expect(await host.call('POST /mcp', body)).toMatchObject({ status: 202, text: '' });
});

it('stops running a batch once its answers are too large', async () => {
  await send(Array.from({ length: 100 }, () => toolCall('memory_store', { content: 'x'.repeat(32_000) })));
  const answers = await send(Array(5).fill(toolCall('memory_search', { query: '', limit: 100 })));
  const refused = expect.stringContaining('already pass 8 MiB');
  expect(answers.map(({ error }) => error?.message)).toEqual([undefined, undefined, undefined, refused, refused]);
});

it('reports bad arguments and unknown tools as tool errors, and has no file tools', async () => {
  expect((await send(toolCall('memory_store', {}))).result).toEqual({
    isError: true,
    content: [{ type: 'text', text: expect.stringContaining('content is required') }],
  });
  for (const name of ['fs_read_file', 'constructor'])
    expect((await send(toolCall(name, { path: '/etc/passwd' }))).result.isError).toBe(true);
  for (const uri of ['file:///etc/passwd', 'memory://%', 'memory://'])
    expect((await send(request('resources/read', { uri }))).error.code).toBe(-32602);
  expect((await send(request('tools/call'))).error.code).toBe(-32602);
});

it('hides the cause of a fault from the caller', async () => {
  await api.execute('ALTER TABLE memories RENAME TO away');
  const answer = await send(toolCall('memory_retrieve', { id: 'a' })).finally(() =>
    api.execute('ALTER TABLE away RENAME TO memories'),
  );
  expect(answer.error).toEqual({ code: -32603, message: 'Unexpected error' });
});

it('refuses a foreign origin, and has no event stream', async () => {
  const statusFrom = async (origin) => (await host.call('POST /mcp', request('ping'), { origin })).status;
  expect([await statusFrom(api.url), await statusFrom('https://app.test'), await statusFrom('null')]).toEqual([
    200, 200, 403,
  ]);
  expect((await host.call('POST /mcp', request('ping'), { origin: 'https://evil.test' })).text).toContain('-32099');
  expect(await host.call('GET /mcp')).toMatchObject({ status: 405, headers: { allow: 'POST' } });
});

it('logs what was called, and never the note', async () => {
  await send([toolCall('memory_store', { content: 'private words' }), request('nope')]);
  expect((await api.get('/admin/mcp/logs?limit=2')).logs).toMatchObject([
    { method: 'nope', success: false, error_code: -32601 },
    {
      host_id: host.id,
      host_fqdn: host.fqdn,
      client_ip: '127.0.0.1',
      method: 'tools/call',
      name: 'memory_store',
      success: true,
    },
  ]);
  expect(JSON.stringify(await api.get('/admin/logs?limit=500'))).not.toContain('private words');
});
