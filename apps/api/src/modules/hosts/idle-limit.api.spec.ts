import { Teardown } from '@codex-fleet/testing';
import { EMPTY_RETRIEVE, startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

it('removes a temporary host once it has been idle for its limit, which any call puts off', async () => {
  const api = await startApi(teardown);
  const [idle, busy, freed] = [await api.register(), await api.register(), await api.register()];
  for (const host of [idle, busy, freed]) {
    await host.call('POST /auth', EMPTY_RETRIEVE);
    const { host: set } = await api.post(`/admin/hosts/${host.id}/idle-limit`, { minutes: 40 });
    expect(Date.parse(set.expires_at) - Date.parse(set.updated_at)).toBe(40 * 60_000);
  }
  await api.post(`/admin/hosts/${freed.id}/idle-limit`, { minutes: null });
  const left = async () => (await api.get('/admin/hosts')).hosts.map(({ id }) => id).sort();

  await api.runFor(35);
  await busy.call('GET /slash-commands');
  expect(await left()).toEqual([idle.id, busy.id, freed.id]);
  await api.runFor(10);
  expect(await left()).toEqual([busy.id, freed.id]);
  expect((await api.admin(`POST /admin/hosts/${busy.id}/idle-limit`, { minutes: 29 })).status).toBe(422);
});
