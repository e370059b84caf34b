import { Teardown } from '@codex-fleet/testing';
import { EMPTY_RETRIEVE, startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

async function answersThrough(headers, env = {}) {
  const api = await startApi(teardown, env);
  const host = await api.register();
  expect((await host.call('POST /auth', EMPTY_RETRIEVE, headers)).status).toBe(200);
  const answers = [
    await host.call('GET /wrapper/download', undefined, headers),
    await host.call('POST /config/retrieve', {}, headers),
  ];
  return [...new Set(answers.map(({ status, body }) => (status === 200 ? 'served' : `${status} ${body.message}`)))];
}

it.each([
  { 'x-forwarded-proto': 'https' },
  { 'x-forwarded-proto': 'HTTPS, http' },
  { forwarded: 'for=192.0.2.1;proto=https' },
  { 'x-forwarded-ssl': 'on' },
])('bakes no http:// address for a request with %j from a proxy that is not trusted', async (headers) => {
  expect(await answersThrough(headers)).toEqual([
    expect.stringMatching(/^422 .*127.0.0.1, to TRUSTED_PROXIES.*PUBLIC_BASE_URL/),
  ]);
});

it('warns of it when a host is registered, and gives no installer', async () => {
  const [api, headers] = [await startApi(teardown), { 'x-forwarded-proto': 'https' }];
  const { warning, installer } = (await api.admin('POST /admin/hosts/register', { fqdn: 'new.test' }, headers)).data;
  expect(warning).toContain('TRUSTED_PROXIES');
  expect(await api.anonymous(`GET /install/${installer.token}`, undefined, headers)).toMatchObject({
    status: 422,
    text: expect.stringMatching(/TRUSTED_PROXIES.*exit 1/s),
  });
});

it('names the header that a trusted proxy has left out', async () => {
  expect(await answersThrough({ forwarded: 'proto=https' }, { TRUSTED_PROXIES: '127.0.0.1' })).toEqual([
    expect.stringMatching(/^422 .*X-Forwarded-Proto/),
  ]);
});

it.each([
  [{ 'x-forwarded-proto': 'https' }, { TRUSTED_PROXIES: '127.0.0.1' }],
  [{ 'x-forwarded-proto': 'https' }, { PUBLIC_BASE_URL: 'https://fleet.test' }],
  [{ 'x-forwarded-proto': 'http' }, {}],
])('serves a request with %j under %j', async (headers, env) => {
  expect(await answersThrough(headers, env)).toEqual(['served']);
});
