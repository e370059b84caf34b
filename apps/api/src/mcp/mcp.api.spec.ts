import { Teardown } from '@codex-fleet/testing';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { startApi } from '../../test/start-api';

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

it("serves the SDK's own client: tools, their annotations, and resources", async () => {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(
    new StreamableHTTPClientTransport(new URL(`${api.url}/mcp`), {
      requestInit: { headers: { authorization: `Bearer ${host.key}` } },
    }),
  );
  teardown.add(() => client.close());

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
