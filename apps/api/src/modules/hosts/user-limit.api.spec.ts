import { Teardown } from '@codex-fleet/testing';
import { peerOf, startApi } from '../../../test/start-api';
import { overLimit, race, times } from '../../../test/storage-limits';
import { HostUser } from './host-user.entity';

const teardown = new Teardown();
afterEach(teardown.run);

let api, host;
beforeEach(async () => {
  api = await startApi(teardown);
  host = await api.register();
});

function seed(count) {
  const users = times(count, (n) => ({
    hostId: host.id,
    username: `old${n}`,
    hostname: null,
    firstSeen: 1,
    lastSeen: 1,
  }));
  return api.database.write((tx) => tx.put(HostUser, users));
}
const record = (username, by = host) => by.call('POST /host/users', { username, hostname: 'box' });

it('records 1,000 users for a host, however many come at once', async () => {
  await seed(990);
  const bodies = times(40, (n) => ({ username: `new${n}` }));
  expect(await race([api, await peerOf(teardown, api)], host.key, 'POST /host/users', bodies)).toEqual({
    200: 10,
    413: 30,
  });
  expect((await host.call('POST /host/users')).data.users).toHaveLength(1000);
  expect((await record('ada', await api.register())).status).toBe(200);
});

it('keeps and updates the users of a host that has more, until an admin clears them', async () => {
  await seed(1100);
  const other = await api.register();
  await record('ada', other);
  expect(await record('new')).toMatchObject(overLimit(/1000 users.*DELETE \/admin\/hosts/));
  const { users } = (await record('old7')).data;
  expect([users.length, users.find(({ username }) => username === 'old7').hostname]).toEqual([1100, 'box']);

  expect((await api.admin(`DELETE /admin/hosts/${host.id}/users`)).data).toEqual({ cleared: 1100 });
  expect((await record('new')).data.users).toHaveLength(1);
  expect((await other.call('POST /host/users')).data.users).toHaveLength(1);
  expect((await api.admin('DELETE /admin/hosts/999/users')).status).toBe(404);
});
