import { Teardown } from '@codex-fleet/testing';
import { peerOf, startApi } from '../../../../test/start-api';
import { MIB, overLimit, race, times } from '../../../../test/storage-limits';
import { columnsOf, keyOf } from './memory-columns';
import { MemoryEntity } from './memory.entity';

const teardown = new Teardown();
afterEach(teardown.run);

let api, host;
beforeEach(async () => {
  api = await startApi(teardown);
  host = await api.register();
});

/** With the `[]` of its tags, a memory of this takes 32 KiB, in half as many characters. */
const LARGE = '§'.repeat(16 * 1024 - 1);
const LARGE_THAT_FIT = (16 * MIB) / (32 * 1024);

/** As an import or an earlier version would have stored them. */
function seed(count, content = 'note') {
  const same = { ...columnsOf(content, undefined, []), parkedFor: null, parkedAt: null, createdAt: 1, updatedAt: 1 };
  const rows = times(count, (n) => ({ ...keyOf(host.id, `old${n}`), name: `old${n}`, ...same }));
  return api.database.write(async (tx) => {
    while (rows.length > 0) await tx.insertMany(MemoryEntity, rows.splice(0, 200));
  });
}
const call = (operation, body, by = host) => by.call(`POST /mcp/memories/${operation}`, body);
const stored = async () => (await api.rows('SELECT id FROM memories')).length;

it.each([
  ['5,000 memories', 5000, 'note', /5000 memories, and this one has 5000\. Delete/],
  ['16 MiB of memories', LARGE_THAT_FIT, LARGE, /16 MiB of memories.*Delete/],
])('stores %s for a host, however many come at once', async (_limit, most, content, message) => {
  await seed(most - 10, content);
  const bodies = times(30, () => ({ content }));
  const servers = [api, await peerOf(teardown, api)];
  expect(await race(servers, host.key, 'POST /mcp/memories/store', bodies)).toEqual({ 200: 10, 413: 20 });
  expect(await stored()).toBe(most);

  expect(await call('store', { content: 'x' })).toMatchObject(overLimit(message));
  const params = { name: 'memory_store', arguments: { content: 'x' } };
  const { text } = await host.call('POST /mcp', { jsonrpc: '2.0', id: 1, method: 'tools/call', params });
  expect(JSON.parse(text).result).toEqual({
    isError: true,
    content: [{ type: 'text', text: expect.stringMatching(message) }],
  });

  expect((await call('store', { content }, await api.register())).status).toBe(200);
  await call('delete', { id: 'old0' });
  expect((await call('store', { content })).status).toBe(200);
});

it('counts metadata and tags, and a memory that grows', async () => {
  await seed(LARGE_THAT_FIT, LARGE);
  for (const more of [{ content: `${LARGE}x` }, { metadata: { a: 1 } }, { tags: ['a'] }])
    expect(await call('store', { id: 'old0', content: LARGE, ...more })).toMatchObject(overLimit(/16 MiB/));
  expect((await call('retrieve', { id: 'old0' })).data.memory).toMatchObject({ content: LARGE, tags: [] });

  await call('store', { id: 'old0', content: 'x', metadata: { a: LARGE.slice(10) } });
  expect(await call('store', { content: 'x'.repeat(20) })).toMatchObject(overLimit(/16 MiB/));
});

it.each([
  ['count', 5010, 'note', 'a longer note'],
  ['size', LARGE_THAT_FIT + 10, LARGE, LARGE.replace('§', 'ab')],
])('lets a host that is over the %s read, update and delete what it has', async (_limit, count, content, changed) => {
  await seed(count, content);
  expect((await call('store', { content: 'new' })).status).toBe(413);
  expect((await call('store', { id: 'old1', content: changed })).data.status).toBe('updated');
  expect((await call('retrieve', { id: 'old1' })).data.memory.content).toBe(changed);
  expect((await call('search', { limit: 1 })).data.matches).toMatchObject([{ id: 'old1' }]);
  expect((await call('delete', { id: 'old2' })).data.status).toBe('deleted');
  expect(await stored()).toBe(count - 1);
});

it('counts parked memories again when their host comes back', async () => {
  await seed(5000);
  await api.runForDays(1);
  expect((await host.call('GET /wrapper')).status).toBe(401);
  const returned = await api.register({ fqdn: host.fqdn });
  expect(await call('store', { content: 'new' }, returned)).toMatchObject(overLimit(/has 5000/));
  expect(await stored()).toBe(5000);
});
