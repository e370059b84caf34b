import { chatGptLogin, PROPERTY_RUN, Teardown } from '@codex-fleet/testing';
import fc from 'fast-check';
import { gzipSync } from 'node:zlib';
import { EMPTY_RETRIEVE, startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterAll(teardown.run);

let api, host;
beforeAll(async () => {
  api = await startApi(teardown, { LOG_LEVEL: 'debug' });
  host = await api.register();
});

const error = (message) => ({ status: 'error', message });

it('answers health and readiness inside the envelope', async () => {
  expect((await api.anonymous('GET /health')).body).toEqual({ status: 'ok', data: { alive: true } });
  expect((await api.anonymous('GET /ready/')).body).toEqual({ status: 'ok', data: { ready: true } });
});

it('answers a POST with 200, and keeps it out of caches', async () => {
  expect(await host.call('POST /host/users')).toMatchObject({ status: 200, headers: { 'cache-control': 'no-store' } });
});

it.each(['GET /nothing', 'PUT /auth', 'POST /versions', 'GET /console/assets/gone.js'])(
  'answers %s with a 404',
  async (route) => {
    expect(await api.anonymous(route)).toMatchObject({ status: 404, body: error('Route not found') });
  },
);

it('answers a path that cannot be decoded with a 400', async () => {
  expect(await api.anonymous('GET /install/%E0%A4%A')).toMatchObject({ status: 400, body: error('Bad Request') });
});

describe('a body', () => {
  const json = JSON.stringify({ username: 'Zoë' });

  it.each([
    ['a form type', json, { 'content-type': 'application/x-www-form-urlencoded' }],
    ['a multipart type', json, { 'content-type': 'multipart/form-data; boundary=x' }],
    ['a byte-order mark', `\ufeff${json}\r\n`, {}],
    ['UTF-16', Buffer.from(`\ufeff${json}`, 'utf16le'), {}],
    ['gzip', gzipSync(json), { 'content-encoding': 'gzip' }],
  ])('is read as JSON with %s', async (_name, body, headers) => {
    expect((await host.call('POST /host/users', body, headers)).data.users).toMatchObject([{ username: 'Zoë' }]);
  });

  it.each(['{"a":', 'a=1', Buffer.from([0x7b, 0xff, 0xfe, 0x7d])])(
    'that does not parse is refused before the key is',
    async (body) => {
      expect(await api.anonymous('POST /auth', body)).toMatchObject({
        status: 400,
        body: error('Invalid JSON payload'),
      });
    },
  );

  it.each(['[]', '"text"', 'null', '5'])('of %s is refused as no object', async (body) => {
    for (const answer of [await host.call('POST /auth', body), await api.admin('POST /admin/auth/upload', body)]) {
      expect(answer).toMatchObject({ status: 422, body: { errors: { body: ['body must be a JSON object'] } } });
    }
  });

  it('may nest 64 levels, and no more', async () => {
    const nested = (levels) => `{"x":${'['.repeat(levels - 1)}${']'.repeat(levels - 1)}}`;
    expect((await host.call('POST /host/users', nested(64))).status).toBe(200);
    expect((await host.call('POST /host/users', nested(65))).body.message).toContain('nested more than 64 levels');
  });

  it('over 4 MiB is refused from its header alone, and when it inflates to that', async () => {
    const tooLarge = { status: 413, body: error('The request body is larger than 4 MiB') };
    expect(await host.call('POST /auth', '{', { 'content-length': String(2 ** 32) })).toMatchObject(tooLarge);
    expect(await host.call('POST /auth', gzipSync(' '.repeat(5 << 20)), { 'content-encoding': 'gzip' })).toMatchObject(
      tooLarge,
    );
  });

  it('cannot slip past validation with __proto__ or constructor', async () => {
    const answer = await api.admin(
      'POST /admin/hosts/register',
      '{"__proto__":{"fqdn":"x"},"constructor":{"name":"x"}}',
    );
    expect(answer.body).toEqual({
      ...error('Validation failed'),
      errors: { fqdn: [expect.stringContaining('is required')] },
    });
  });
});

it('serves the console on each of its paths, under a strict policy', async () => {
  for (const path of ['/console/', '/console/hosts']) {
    const { text, headers } = await api.anonymous(`GET ${path}`);
    expect(text).toContain('<title>Codex Fleet</title>');
    expect(headers['content-security-policy']).toMatch(/^default-src 'self';.*frame-ancestors 'none'/);
  }
  expect(await api.anonymous('GET /')).toMatchObject({ status: 302, headers: { location: '/console/' } });
});

it('keeps secrets out of logs, errors and the database, even when a query fails', async () => {
  const login = chatGptLogin();
  const other = await api.register();
  await host.call('POST /auth', { command: 'store', auth: login });
  await api.anonymous(`GET /install/${other.installer.token}`);
  const session = (await api.anonymous('POST /sign-in', { secret: api.adminToken })).headers['set-cookie'][0].match(
    /=([^;]+)/,
  )[1];
  const mcpToken = 'another-servers-secret-token';
  await api.post('/admin/config/store', {
    settings: { mcp_servers: [{ name: 'a', url: 'https://a.test', http_headers: { A: mcpToken } }] },
  });
  const refusals = [
    await api.admin('POST /admin/config/render', { settings: { custom_toml: `a = ${mcpToken}` } }),
    await api.anonymous(`POST /install/${host.installer.token}?key=${host.key}`),
    await host.call('POST /auth', `{"auth": ${login.tokens.refresh_token}`),
    await api.admin('POST /admin/auth/upload', { auth: `{"a": ${login.tokens.refresh_token}` }),
  ];
  const tables = api.database.reader.dataSource.entityMetadatas.map(({ tableName }) =>
    api.rows(`SELECT * FROM ${tableName}`),
  );
  const dump = JSON.stringify(await Promise.all(tables));

  await api.execute('ALTER TABLE hosts RENAME TO hosts_away');
  const outage = await host.call('POST /auth', EMPTY_RETRIEVE);
  await api.execute('ALTER TABLE hosts_away RENAME TO hosts');
  expect(outage).toMatchObject({ status: 500, body: error('Unexpected error') });

  const logs = api.logs.join('');
  expect(logs).toContain('"route":"/install/:token"');
  expect(logs).toContain('QueryFailedError');
  expect(dump).toContain(host.fqdn);
  const visible = logs + dump + refusals.map(({ text }) => text).join('');
  const { access_token, refresh_token, id_token } = login.tokens;
  const secrets = [
    access_token,
    refresh_token,
    id_token,
    host.key,
    other.key,
    host.installer.token,
    other.installer.token,
    api.adminToken,
    session,
    mcpToken,
  ];
  expect(secrets.filter((secret) => visible.includes(secret))).toEqual([]);
});

it('answers no ill-typed field on any route with a 500', async () => {
  const fresh = await startApi(teardown);
  const caller = await fresh.register();
  const { paths, components } = JSON.parse((await fresh.anonymous('GET /docs/openapi.json')).text);
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom('a', '1', true, 1e308, -1, '\0', '\ud800', { toString: 1 }),
  );
  const failures = [];

  for (const [path, methods] of Object.entries(paths)) {
    for (const [method, { parameters, requestBody }] of Object.entries(methods)) {
      // These would shut the caller out of all the routes that follow.
      if (method === 'delete' || /api\/state|\/secure$/.test(path)) continue;
      const schema = requestBody?.content['application/json'].schema;
      const refs = schema?.anyOf ?? (schema?.$ref ? [schema] : []);
      const fields = refs.flatMap(({ $ref }) => Object.keys(components.schemas[$ref.split('/').at(-1)].properties));
      const names = [...fields, ...parameters.map(({ name }) => name), 'method', 'params'];

      for (const input of fc.sample(fc.dictionary(fc.constantFrom(...names), value), {
        ...PROPERTY_RUN,
        numRuns: 12,
      })) {
        const query = new URLSearchParams(
          Object.entries(input).map(([name, each]) => [name, JSON.stringify(each).replaceAll('"', '')]),
        );
        const route = `${method.toUpperCase()} ${path.replace(/\{\w+\}/, caller.id)}?${query}`;
        const { status } = await fresh.admin(route, method === 'post' ? input : undefined, { 'x-api-key': caller.key });
        if (status === 500) failures.push([route, input]);
      }
    }
  }
  expect(failures).toEqual([]);
  expect(fresh.logs.filter((line) => line.includes('"err"'))).toEqual([]);
});
