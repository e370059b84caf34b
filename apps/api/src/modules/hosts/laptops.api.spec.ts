import { Teardown } from '@codex-fleet/testing';
import { startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

const statusFrom = async (api, host, localAddress) =>
  (await api.at(api.url, { localAddress }).withKey(host.key)('GET /wrapper')).status;
const refused = async (api) => (await api.get('/admin/overview')).refused_hosts.map((host) => host.refused.ip);

it.each([
  ['POST', 'address', { ip: '127.0.0.2' }, [200, 403]],
  ['POST', 'roaming', { allow: true }, [200, 200]],
  ['DELETE', 'refusal', undefined, [403, 200]],
])('shows a refused host until %s %s', async (method, route, body, [away, atHome]) => {
  const api = await startApi(teardown);
  const host = await api.register();
  for (const address of ['127.0.0.1', '127.0.0.2', '127.0.0.1']) await statusFrom(api, host, address);
  expect(await refused(api)).toEqual(['127.0.0.2']);
  expect((await api.get('/admin/hosts?page=1&only=refused')).total).toBe(1);

  await api.admin(`${method} /admin/hosts/${host.id}/${route}`, body);
  expect(await refused(api)).toEqual([]);
  expect([await statusFrom(api, host, '127.0.0.2'), await statusFrom(api, host, '127.0.0.1')]).toEqual([away, atHome]);
});

it('lets a host roam from the start, and still after a new key', async () => {
  const api = await startApi(teardown);
  await api.register({ fqdn: 'laptop', roaming: true });
  const host = await api.register({ fqdn: 'laptop' });
  expect([await statusFrom(api, host, '127.0.0.2'), await statusFrom(api, host, '127.0.0.3')]).toEqual([200, 200]);
  expect((await api.admin(`POST /admin/hosts/${host.id}/address`, { ip: 'home' })).status).toBe(422);
});

it('keeps the key of a name that exists when it is told not to replace it', async () => {
  const api = await startApi(teardown);
  const register = () => api.admin('POST /admin/hosts/register', { fqdn: 'Box', replace: false });
  const answers = await Promise.all([register(), register()]);
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
  const { host, installer } = answers.find(({ data }) => data).data;
  expect((await api.withKey(host.api_key)('GET /wrapper')).status).toBe(200);
  expect((await api.anonymous(`GET /install/${installer.token}`)).status).toBe(200);
});

it('renames a host with its key, its cdx and its totals, but not to the name of another', async () => {
  const api = await startApi(teardown);
  const [host] = [await api.register({ fqdn: 'old' }), await api.register({ fqdn: 'taken' })];
  const rename = (fqdn) => api.admin(`POST /admin/hosts/${host.id}/name`, { fqdn });
  await host.call('POST /usage', { model: 'm', input: 1 });
  expect((await rename('TAKEN')).status).toBe(409);
  expect((await rename('Old')).status).toBe(200);
  expect((await rename(' Zoë ')).data.host.fqdn).toBe('Zoë');
  await host.call('POST /usage', { model: 'm', input: 2 });

  expect((await api.get('/admin/usage/breakdown?by=host')).rows).toMatchObject([{ name: 'Zoë', input: 3 }]);
  expect((await host.call('GET /wrapper/download')).text.slice(-500)).toContain('"fqdn":"Zoë"');
  expect((await api.register({ fqdn: 'old', replace: false })).id).not.toBe(host.id);
  expect((await api.admin('POST /admin/hosts/999/name', { fqdn: 'x' })).status).toBe(404);
});
