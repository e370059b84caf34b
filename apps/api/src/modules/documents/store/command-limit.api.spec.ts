import { Teardown } from '@codex-fleet/testing';
import { peerOf, startApi } from '../../../../test/start-api';
import { MIB, overLimit, race, times } from '../../../../test/storage-limits';
import { DocumentStore, slashCommand } from './document-store';

const teardown = new Teardown();
afterEach(teardown.run);

let api, host;
beforeEach(async () => {
  api = await startApi(teardown);
  host = await api.register();
});

/** 1 MiB, in half as many characters. */
const large = (mark = 0) => String(mark).padStart(4, '0') + 'é'.repeat(MIB / 2 - 2);

/** As the import does it, with no limits. */
async function seed(count, commandOf) {
  const origin = { author: `host ${host.fqdn}`, sourceHostId: host.id, savedAt: 1 };
  await api.database.write(async (tx) => {
    for (const [name, content] of times(count, commandOf))
      await api.app.get(DocumentStore).put(tx, slashCommand(name), { content }, origin);
  });
}
const store = (filename, prompt, by = host) => by.call('POST /slash-commands/store', { filename, prompt });
const storeAsAdmin = (filename, prompt) => api.admin('POST /admin/slash-commands/store', { filename, prompt });
const historyOf = async (name) => (await api.get(`/admin/slash-commands/${name}/history?limit=200`)).versions;
const contentOf = async ({ id }) => (await api.get(`/admin/document-versions/${id}`)).content;
const raceStores = async (bodies) =>
  race([api, await peerOf(teardown, api)], host.key, 'POST /slash-commands/store', bodies);

describe("a host's slash commands", () => {
  it.each([
    ['500', 500, 'text', /500 slash commands, and this one has 500\. Ask an admin to retire/],
    ['16 MiB', 16, large(), /16 MiB of slash commands.*retire/],
  ])('stop at %s, however many come at once, until an admin retires one', async (_limit, most, prompt, message) => {
    await seed(most - 4, (n) => [`old${n}.md`, prompt]);
    expect(await raceStores(times(12, (n) => ({ filename: `new${n}.md`, prompt })))).toEqual({ 200: 4, 413: 8 });
    expect(await store('more.md', 'x')).toMatchObject(overLimit(message));
    expect(await api.rows('SELECT id FROM document_versions')).toHaveLength(most);

    expect((await store('other.md', prompt, await api.register())).status).toBe(200);
    expect((await storeAsAdmin('admin.md', prompt)).status).toBe(200);
    // Taking over a command, or bringing one back, is one more.
    expect((await store('admin.md', 'mine')).status).toBe(413);
    await api.admin('DELETE /admin/slash-commands/old0.md');
    expect((await store('more.md', prompt)).status).toBe(200);
    expect((await store('old0.md', prompt)).status).toBe(413);
  });

  it.each([
    ['count', 505, 'text', 'a longer text', 200],
    ['size', 18, large(), large(1), 413],
  ])('can be read and updated when they are over the %s', async (_limit, count, prompt, changed, onGrowth) => {
    await seed(count, (n) => [`old${n}.md`, prompt]);
    expect((await store('new.md', 'x')).status).toBe(413);
    expect((await store('old0.md', prompt)).data.status).toBe('unchanged');
    expect((await store('old1.md', changed)).data.status).toBe('updated');
    expect((await store('old2.md', `${prompt}x`)).status).toBe(onGrowth);
    expect((await host.call('POST /slash-commands/retrieve', { filename: 'old1.md' })).data.prompt).toBe(changed);
    expect((await host.call('GET /slash-commands')).data.commands).toHaveLength(count);
  });
});

describe("a host's versions", () => {
  it("are its newest 50 of a command, and push out nobody else's", async () => {
    await store('quiet.md', 'first');
    await store('quiet.md', 'second');
    for (let n = 0; n < 52; n++) await storeAsAdmin('a.md', `admin ${n}`);
    await store('a.md', 'of another host', await api.register());
    const before = await historyOf('a.md');
    expect(await raceStores(times(60, (n) => ({ filename: 'a.md', prompt: `edit ${n}` })))).toEqual({ 200: 60 });
    await store('a.md', 'last');

    const history = await historyOf('a.md');
    expect([before.length, history.slice(50), await contentOf(history[0])]).toEqual([53, before, 'last']);
    expect(await historyOf('quiet.md')).toHaveLength(2);
    expect((await api.actionsOf(host)).filter((action) => action === 'slash.history_trimmed')).toHaveLength(11);
  });

  it("take 64 MiB in all, and neither a current one nor an admin's makes room", async () => {
    await storeAsAdmin('a.md', large());
    await store('quiet.md', large());
    await seed(62, (n) => [n % 2 ? 'a.md' : 'b.md', large(n + 1)]);
    const oldest = (await historyOf('b.md')).at(-1);
    await store('c.md', large());
    expect(await api.rows('SELECT id FROM document_versions')).toHaveLength(65);

    for (const mark of [1, 2]) await store('c.md', large(mark));
    const [a, b, c, quiet] = await Promise.all(['a.md', 'b.md', 'c.md', 'quiet.md'].map(historyOf));
    expect([a.length, b.length, c.length, quiet.length, a.at(-1).author]).toEqual([31, 30, 3, 1, 'admin']);
    expect(b).not.toContainEqual(oldest);
  });

  it.each([
    ['count', 70, (n) => ['a.md', `text ${n}`], 'new'],
    ['size', 70, (n) => [n % 2 ? 'b.md' : 'a.md', large(n)], large(99)],
  ])('that were over the %s before give up room only for the new one', async (_limit, count, commandOf, prompt) => {
    await seed(count, commandOf);
    const [, ...kept] = await api.rows('SELECT id FROM document_versions ORDER BY id');
    expect((await store('a.md', prompt)).status).toBe(200);
    expect(await api.rows('SELECT id FROM document_versions ORDER BY id')).toEqual([...kept, expect.anything()]);
  });
});
