import { NO_DOCUMENT } from '@codex-fleet/contracts';
import { Teardown } from '@codex-fleet/testing';
import { startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

let api, host;
beforeEach(async () => {
  api = await startApi(teardown);
  host = await api.register();
});

const filename = 'ship.md';
const save = (prompt) => api.post('/admin/slash-commands/store', { filename, prompt, description: `About ${prompt}` });
const retire = () => api.admin(`DELETE /admin/slash-commands/${filename}`);
const erase = async (path) => (await api.admin(`DELETE /admin/${path}/history`)).data;
const isRevivedBy = async (prompt, more?) =>
  !(await host.call('POST /slash-commands/store', { filename, prompt, base_sha256: NO_DOCUMENT, ...more })).data
    .deleted_at;

it.each([
  ['agents', (content) => api.post('/admin/agents/store', { content })],
  ['config', (model) => api.post('/admin/config/store', { settings: { model } })],
  [`slash-commands/${filename}`, save],
])('erases the earlier versions of %s, and nothing else', async (path, store) => {
  expect((await api.admin(`DELETE /admin/${path}/history`)).status).toBe(404);
  for (const text of ['one', 'two', 'three']) await store(text);
  for (const prompt of ['a', 'b']) await api.post('/admin/slash-commands/store', { filename: 'other.md', prompt });
  const [current, { versions }] = [await api.get(`/admin/${path}`), await api.get(`/admin/${path}/history`)];

  expect(await erase(path)).toEqual({ erased: 2 });
  expect([await api.get(`/admin/${path}`), await api.get(`/admin/${path}/history`)]).toEqual([
    current,
    { versions: [versions[0]] },
  ]);
  expect((await api.admin(`GET /admin/document-versions/${versions[1].id}`)).status).toBe(404);
  expect((await api.get('/admin/slash-commands/other.md/history')).versions).toHaveLength(2);
});

it('leaves only the name of a retired command, by which hosts still remove it', async () => {
  const { sha256 } = await save('private');
  await retire();
  expect(await erase(`slash-commands/${filename}`)).toEqual({ erased: 2 });
  for (const table of ['documents', 'document_versions'])
    expect(await api.rows(`SELECT name, size_bytes, description FROM ${table}`)).toEqual([
      { name: filename, size_bytes: 0, description: null },
    ]);
  const { documents } = (await host.call('POST /sync', { slash_commands: { [filename]: sha256 } })).data;
  expect(documents.slash_commands.removed).toEqual([filename]);
});

it("leaves a command retired for a sync's old copy, and brings it back for new text or on request", async () => {
  await save('first');
  await save('second');
  await retire();
  expect([await isRevivedBy('first'), await isRevivedBy('second'), await isRevivedBy('new')]).toEqual([
    false,
    false,
    true,
  ]);
  await retire();
  await erase(`slash-commands/${filename}`);
  expect([await isRevivedBy('first'), await isRevivedBy('first', { revive: true })]).toEqual([false, true]);
});
