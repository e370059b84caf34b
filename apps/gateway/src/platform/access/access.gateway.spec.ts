import { oddRequests, Teardown } from '@codex-fleet/testing';
import { join } from 'node:path';
import { prepareHost, put, startOn, UNKNOWN_ID } from '../../../test/start-gateway';

const teardown = new Teardown();
let gateway, http, document;

beforeAll(async () => {
  const host = await prepareHost(teardown);
  put(join(host.env.DATA_DIR, 'encryption.key'), 'key');
  ({ http } = gateway = await startOn(teardown, host, {
    env: { WEBUI_TOKEN: 'for-scripts', PUBLIC_BASE_URL: 'https://codex.example.test' },
  }));
  document = JSON.parse((await http.anonymous('GET /docs/openapi.json')).text);
});
afterAll(teardown.run);

const operations = () =>
  Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ route: `${method.toUpperCase()} ${path}`, ...operation })),
  );

it('needs the token on every route but the health check and the sign-in', async () => {
  const open = [];
  for (const { route } of operations())
    for (const authorization of [
      '',
      `Bearer ${gateway.token}x`,
      `Bearer ${gateway.token.slice(0, -1)}`,
      gateway.token,
    ]) {
      const { status } = await http.anonymous(route.replace(/\{\w+\}/g, UNKNOWN_ID), undefined, {
        authorization,
      });
      if (status !== 401) open.push(route);
    }
  expect([operations().length > 45, ...new Set(open)]).toEqual([true, 'GET /health', 'POST /api/v2/session']);
});

it.each([
  '/API/v2/config',
  '/health/../api/v2/config',
  '/api/v2/config?/health',
  '//api/v2/config',
  '/docs/../api/v2/config',
])('gives nothing away at %s', async (path) => {
  expect((await http.anonymous(`GET ${path}`)).status).toBeGreaterThanOrEqual(400);
});

it.each([
  [{ host: 'localhost:9' }, 200],
  [{ host: '[::1]:3000' }, 200],
  [{ host: 'codex.example.test', origin: 'https://codex.example.test' }, 200],
  [{ host: 'localhost:9', origin: 'http://localhost:9' }, 200],
  [{ host: 'rebound.example.test' }, 403],
  [{ host: 'localhost.example.test' }, 403],
  [{ host: 'rebound.example.test', 'x-forwarded-host': 'localhost' }, 403],
  [{ host: 'localhost:9', origin: 'http://localhost:10' }, 403],
  [{ origin: 'null' }, 403],
])('answers %j with %i', async (headers, status) => {
  expect((await gateway.call('GET /status', undefined, headers)).status).toBe(status);
});

it('answers in the one shape for an unknown route, a bad URL and a body that is too large or too deep', async () => {
  const answers = [
    await gateway.call('GET /nothing'),
    await gateway.call('GET /threads/%zz'),
    await gateway.call('POST /threads', '', { 'content-length': String(5 << 20) }),
    await gateway.call('POST /threads', '['.repeat(100)),
  ];
  expect(answers.map(({ status, body }) => `${status} ${body.error.code}`)).toEqual([
    '404 NOT_FOUND',
    '400 INVALID_REQUEST',
    '413 TOO_LARGE',
    '400 INVALID_REQUEST',
  ]);
});

it('takes WEBUI_TOKEN on the WebUI routes alone, and refuses each API in its own shape', async () => {
  const answer = async (path, token) => {
    const { status, text } = await http.anonymous(`GET ${path}`, undefined, { authorization: `Bearer ${token}` });
    return [status, JSON.parse(text)];
  };
  const message = 'Missing or invalid bearer token';
  for (const token of ['for-scripts', gateway.token])
    expect(await answer('/memory', token)).toEqual([200, { facts: [] }]);
  expect(await answer('/memory', 'wrong')).toEqual([401, { ok: false, error: message }]);
  expect(await answer('/api/v2/memory', 'for-scripts')).toEqual([401, { error: { code: 'UNAUTHORIZED', message } }]);
});

it('trades a link for a session once, within 15 minutes, and ends the session after 30 days', async () => {
  const mint = async () =>
    (await gateway.call('POST /sign-in-links')).body.url.replace('https://codex.example.test/#sign-in=', '');
  const signIn = (secret) => http.anonymous('POST /api/v2/session', { secret });
  const statusWith = async (token) =>
    (await gateway.call('GET /status', undefined, { authorization: `Bearer ${token}` })).status;
  const [code, unused] = [await mint(), await mint()];
  expect(await statusWith(code)).toBe(401);
  const { token } = JSON.parse((await signIn(code)).text);
  expect([await statusWith(token), await statusWith(`z${token}`), (await signIn(code)).status]).toEqual([
    200, 401, 401,
  ]);

  const [now, clock] = [Date.now(), jest.spyOn(Date, 'now')];
  clock.mockReturnValue(now + 15 * 60_000);
  const late = [(await signIn(unused)).status, await statusWith(token)];
  clock.mockReturnValue(now + 30 * 86_400_000);
  late.push(await statusWith(token));
  clock.mockRestore();
  expect(late).toEqual([401, 200, 401]);
});

describe('a session', () => {
  const [MINUTE, DAY] = [60_000, 86_400_000];
  const setClock = (offset) => jest.spyOn(Date, 'now').mockImplementation(() => new Date().getTime() + offset);
  afterEach(() => jest.restoreAllMocks());
  const callWith = (token, route) => gateway.call(route, undefined, { authorization: `Bearer ${token}` });
  const linkFrom = async (token) => (await callWith(token, 'POST /sign-in-links')).body.url.split('#sign-in=')[1];
  const signIn = async (secret) => JSON.parse((await http.anonymous('POST /api/v2/session', { secret })).text).token;
  const works = async (token) => (await callWith(token, 'GET /status')).status === 200;

  it('hands on only the time that it has left, through any number of links', async () => {
    const first = await signIn(gateway.token);
    setClock(29 * DAY);
    const second = await signIn(await linkFrom(first));
    const third = await signIn(await linkFrom(second));
    const fromTheToken = await signIn(await linkFrom(gateway.token));
    expect([await works(second), await works(third), await signIn(first)]).toEqual([true, true, undefined]);

    setClock(30 * DAY - MINUTE);
    const lastLink = await linkFrom(first);
    setClock(30 * DAY + MINUTE);
    expect([await works(second), await works(third), await signIn(lastLink)]).toEqual([false, false, undefined]);
    expect(await works(fromTheToken)).toBe(true);
  });

  it.each([
    ['a year ahead', 365 * DAY, false],
    ['a year behind', -365 * DAY, false],
    ['a minute ahead', MINUTE, true],
  ])('or a link from a clock that was %s', async (_name, offset, counts) => {
    setClock(offset);
    const [token, link] = [await signIn(gateway.token), await linkFrom(gateway.token)];
    setClock(0);
    expect([await works(token), Boolean(await signIn(link))]).toEqual([counts, counts]);
    expect(await works(await signIn(await linkFrom(gateway.token)))).toBe(true);
  });
});

it("keeps the token from a thread's commands and from the log", async () => {
  gateway.openAi.script({ shell: 'env' });
  await (await gateway.thread({ config_overrides: { sandbox_mode: 'danger-full-access' } })).talk();
  const { output } = gateway.openAi.modelRequests.at(-1).input.at(-1);
  expect(output).toContain('CODEX_HOME=');
  expect(output + gateway.logs.join()).not.toMatch(new RegExp(`${gateway.token}|for-scripts`));
});

it("warns that it can read a fleet server's data", () => {
  expect(gateway.warnings).toEqual([expect.stringContaining(gateway.env.DATA_DIR)]);
});

it('describes every route, with schemas that exist and are in snake case', async () => {
  const { schemas } = document.components;
  const refs = [...JSON.stringify(document).matchAll(/"#\/components\/schemas\/([^"]+)"/g)].map(([, name]) =>
    decodeURIComponent(name),
  );
  expect(refs.filter((name) => !schemas[name])).toEqual([]);
  expect(operations().filter(({ summary }) => !summary)).toEqual([]);
  expect(
    operations()
      .flatMap(({ route, responses }) => ((responses[200] ?? responses[201]).content ? [] : route))
      .sort(),
  ).toEqual([
    'GET /api/v1/attachments/{attachment_id}',
    'GET /api/v2/events',
    'GET /api/v2/threads/{thread_id}/events',
    'GET /api/v2/threads/{thread_id}/export',
    'GET /events',
    'GET /export',
    'POST /shutdown',
  ]);
  expect(schemas.ThreadGoal.required).toContain('token_budget');
  expect((await http.anonymous('GET /docs')).text).toContain('Codex Fleet gateway API');
});

it('answers no odd request on any route with a 500, and lets none hang or end Codex', async () => {
  const { id, talk } = await gateway.thread();
  await talk();
  const { pid } = (await gateway.client.status()).codex;
  const requests = oddRequests(document, { thread_id: id }, Number(process.env.ODD_REQUESTS ?? 8));
  // A stream never ends, a goal never rests, and the others would take the thread away from the later requests.
  const leftOut = /events\?|^PUT .*goal\?|\/archive\?|^DELETE \/api\/v2\/threads\/[^/]+\?/;
  const failures = [];
  for (const { route, body } of requests.filter(({ route }) => !leftOut.test(route))) {
    const { status, text } = await http.admin(route, body);
    if ([500, 503, 504].includes(status)) failures.push(`${route} ${body}`.slice(0, 300) + text);
  }
  expect([failures, (await gateway.client.status()).codex.pid]).toEqual([[], pid]);
}, 180_000);
