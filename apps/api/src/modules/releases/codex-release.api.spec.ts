import { FakeService, OUTSIDE_FAILURES, startRefusingProxy, Teardown, waitFor } from '@codex-fleet/testing';
import { EMPTY_RETRIEVE, minutesAhead, peerOf, startApi, startApiOn } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

let api, github;
beforeEach(async () => {
  github = await FakeService.start(teardown, { body: { tag_name: 'rust-v0.72.0' } });
  api = await startApi(teardown, { CODEX_RELEASES_URL: github.url });
});

/** What a request sees, after which any background check is left to finish. */
async function target(server = api) {
  const { client_version, client_version_source } = (await server.anonymous('GET /versions')).data;
  await server.settle();
  return [client_version, client_version_source];
}

it('names each source: none, the cache, GitHub itself, a stale cache, and pins', async () => {
  expect([await target(), await target()]).toEqual([
    [null, 'unknown'],
    ['0.72.0', 'cache'],
  ]);

  github.reply = { body: { tag_name: 'v0.73.0' } };
  expect(await api.post('/admin/versions/check')).toMatchObject({
    available_client: { version: '0.73.0', source: 'github', error: null },
    versions: { client_version: '0.73.0' },
  });

  github.reply = { status: 500 };
  minutesAhead(teardown, 181);
  expect(await target()).toEqual(['0.73.0', 'cache_stale']);

  await api.post('/admin/codex-version', { selection: '0.50.1' });
  expect(await target()).toEqual(['0.50.1', 'locked']);
  const host = await api.register();
  await api.post(`/admin/hosts/${host.id}/codex-version`, { client_version_override: '0.40.2' });
  expect((await api.admin(`POST /admin/hosts/${host.id}/codex-version`, { version: '0.2.0' })).status).toBe(422);
  expect((await host.call('POST /auth', EMPTY_RETRIEVE)).data.versions.client_version).toBe('0.40.2');
  expect((await api.anonymous(`GET /install/${host.installer.token}`)).text).toContain("CODEX_VERSION='0.40.2'");
});

it('asks once for any number of requests and servers, and not again after a restart', async () => {
  const peer = await peerOf(teardown, api);
  await Promise.all(Array.from({ length: 20 }, (_, n) => target(n % 2 ? api : peer)));
  await api.stop();
  expect(await target(await startApiOn(teardown, api.env))).toEqual(['0.72.0', 'cache']);
  expect(github.requests).toHaveLength(1);
});

it('keeps the known version through every kind of failure, and says what went wrong', async () => {
  await target();
  const unusable = [
    [{ body: {} }, 'names no Codex version'],
    [{ body: { tag_name: '1.2.3; reboot' } }, 'names no Codex version'],
  ];
  for (const [reply, message] of [...OUTSIDE_FAILURES, ...unusable]) {
    github.reply = reply;
    expect((await api.post('/admin/versions/check')).available_client).toMatchObject({
      version: '0.72.0',
      source: 'cache',
      error: expect.stringContaining(message),
    });
  }
});

async function requestsAfter(...waits) {
  const counts = [];
  for (const minutes of waits) {
    minutesAhead(teardown, minutes);
    await target();
    counts.push(github.requests.length);
  }
  return counts;
}

it('doubles its wait after each failure', async () => {
  github.reply = { status: 502 };
  expect(await requestsAfter(0, 0.5, 0.6, 1.5, 0.6, 3, 1.1)).toEqual([1, 1, 2, 2, 3, 3, 4]);
});

it.each([
  ['Retry-After in seconds', () => ({ 'retry-after': '1800' })],
  ['Retry-After as a date', () => ({ 'retry-after': new Date(Date.now() + 1_800_000).toUTCString() })],
  [
    "GitHub's own headers",
    () => ({ 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': String(Math.round(Date.now() / 1000) + 1800) }),
  ],
])('waits as long as %s asks', async (_name, headers) => {
  github.reply = { status: 403, headers: headers() };
  expect(await requestsAfter(0, 29, 2)).toEqual([1, 1, 2]);
});

it('serves hosts and stops while GitHub hangs, and asks again on the next start', async () => {
  github.reply = { hang: true };
  expect((await (await api.register()).call('POST /auth', EMPTY_RETRIEVE)).status).toBe(200);
  await waitFor('the request to GitHub', () => github.requests.length);
  await api.stop();
  expect(api.logs.join('')).not.toContain('GitHub');
  github.reply = { body: { tag_name: '0.80.0' } };
  api = await startApiOn(teardown, api.env);
  await target();
  expect(await target()).toEqual(['0.80.0', 'cache']);
});

it('goes through the proxy that the variables name', async () => {
  const proxy = await startRefusingProxy();
  teardown.add(proxy.close);
  const proxied = await startApi(teardown, { CODEX_RELEASES_URL: github.url, HTTP_PROXY: proxy.env.HTTP_PROXY });
  await target(proxied);
  expect([proxy.refused.length, github.requests.length]).toEqual([1, 0]);
});
