import { PROPERTY_RUN, Teardown } from '@codex-fleet/testing';
import fc from 'fast-check';
import { startApi } from '../../../../test/start-api';

const teardown = new Teardown();
afterAll(teardown.run);

let api, host;
beforeAll(async () => {
  api = await startApi(teardown);
});
beforeEach(async () => {
  host = await api.register();
});

const call = async (action, body, by = host) => (await by.call(`POST /mcp/memories/${action}`, body)).data;
const found = async (body, by = host) => (await call('search', body, by)).matches.map(({ id }) => id);
const remember = async (contents) => {
  for (const [id, content] of Object.entries(contents)) await call('store', { id, content });
};

it('stores, replaces, retrieves and deletes a memory under one id in any case', async () => {
  const memory = {
    key: 'Deploy:1',
    text: ' blue ',
    tags: ['Ops', 'ops', ' db '],
    metadata: { constructor: {}, n: [1] },
  };
  expect(await call('store', memory)).toMatchObject({
    status: 'created',
    memory: { id: 'Deploy:1', content: 'blue', tags: ['Ops', 'db'] },
  });
  expect((await call('store', memory)).status).toBe('unchanged');
  expect(JSON.stringify((await call('retrieve', { memory_id: 'deploy:1' })).memory.metadata)).toBe(
    '{"constructor":{},"n":[1]}',
  );

  expect(await call('store', { id: 'DEPLOY:1', content: 'green', metadata: {} })).toMatchObject({
    status: 'updated',
    memory: { tags: [], metadata: {} },
  });
  expect([await found({ q: 'blue' }), await found({ q: 'green' })]).toEqual([[], ['Deploy:1']]);

  expect((await host.call('DELETE /mcp/memories/deploy%3A1')).data.status).toBe('deleted');
  expect((await call('delete', { id: 'deploy:1' })).status).toBe('missing');
  expect([await call('retrieve', { id: 'deploy:1' }), await found({ q: 'green' })]).toEqual([
    { status: 'missing', id: 'deploy:1', memory: null },
    [],
  ]);
  expect((await call('store', { content: 'x' })).id).toMatch(/^[0-9a-f-]{36}$/);
});

it('counts its limits in characters, and names what is over them', async () => {
  expect((await call('store', { content: '💡'.repeat(32_000) })).status).toBe('created');
  expect(
    (
      await call('store', {
        content: '語'.repeat(32_000),
        tags: Array.from({ length: 32 }, (_, n) => String(n).padEnd(64, 'é')),
      })
    ).status,
  ).toBe('created');
  for (const [field, value] of [
    ['content', 'x'.repeat(32_001)],
    ['content', ' '],
    ['content', 'half \ud83d'],
    ['id', 'a/b'],
    ['id', 5],
    ['metadata', [1]],
    ['tags', [1]],
    ['tags', ['x'.repeat(65)]],
    ['tags', [...Array(33).keys()].map(String)],
  ]) {
    const { status, body } = await host.call('POST /mcp/memories/store', { content: 'x', [field]: value });
    expect([status, Object.keys(body.errors)]).toEqual([422, [field]]);
  }
});

it("keeps one host from another's memories, and deletes them with their host", async () => {
  const other = await api.register();
  await remember({ secret: 'aubergine' });
  expect([await found({ query: 'aubergine' }, other), await found({}, other)]).toEqual([[], []]);
  expect([
    (await call('retrieve', { id: 'secret' }, other)).status,
    (await call('delete', { id: 'secret' }, other)).status,
  ]).toEqual(['missing', 'missing']);
  await host.call('DELETE /auth');
  expect((await api.get('/admin/mcp/memories?q=aubergine')).count).toBe(0);
});

it('finds short words, stop words, identifiers, prefixes, accents, CJK and symbols', async () => {
  await remember({
    short: 'Use Go on the db',
    ticket: 'See JIRA/ticket-123, about snake_case',
    near: 'ticket-1234 and 123 ticket',
    accents: 'Déploiement in Zürich',
    japanese: '東京都のサーバーにデプロイする',
    kyoto: '京都は古い',
    korean: '서버를 배포합니다',
    symbols: 'a => b 💡',
    long: `hash ${'f'.repeat(200)}`,
  });
  for (const [query, ids] of [
    ['go', ['short']],
    ['DB', ['short']],
    ['the', ['short']],
    ['ticket-123', ['ticket']],
    ['snake_case', ['ticket']],
    ['deploi zurich', ['accents']],
    ['東京', ['japanese']],
    ['古', ['kyoto']],
    ['サーバーはどこですか', ['japanese']],
    ['서버', ['korean']],
    ['=>', ['symbols']],
    ['💡', ['symbols']],
    ['f'.repeat(200), ['long']],
    [`${Array.from({ length: 80 }, (_, n) => `filler${n}`).join(' ')} zurich`, ['accents']],
    ['nothing', []],
  ]) {
    expect([query, await found({ query })]).toEqual([query, ids]);
  }
});

it('takes operators for plain text', async () => {
  await remember({ both: 'apple banana', one: 'apple', word: 'near and not' });
  for (const query of ['apple -banana', '+apple +banana', '"apple" (banana*', 'apple ~banana @', "apple' banana\\"]) {
    expect([query, await found({ query })]).toEqual([query, ['both', 'one']]);
  }
  expect(await found({ query: 'NOT' })).toEqual(['word']);

  const noise = fc.string({ unit: fc.constantFrom(...'+-<>()~*"@^:{}%_\\\'?; \0語a', 'NEAR', ' OR ') });
  for (const query of fc.sample(noise, { ...PROPERTY_RUN, numRuns: 100 })) {
    expect([query, await found({ query: `banana ${query}` })]).toEqual([query, expect.arrayContaining(['both'])]);
  }
});

it('ranks by relevance, and lists the newest for an empty query', async () => {
  await remember({
    best: 'redis cache eviction',
    fair: 'redis upgrade notes',
    none: 'postgres vacuum notes',
    last: 'nginx reload notes',
  });
  const { matches } = await call('search', { query: 'redis eviction' });
  expect(matches.map(({ id }) => id)).toEqual(['best', 'fair']);
  expect(matches[0].score).toBeGreaterThan(matches[1].score);
  expect(await call('search', { query: '', limit: 2 })).toMatchObject({
    count: 2,
    limit: 2,
    matches: [{ id: 'last', score: null }, { id: 'none' }],
  });
});

it('filters by whole tags, however far down the match is, and searches them too', async () => {
  await call('store', { id: 'old', content: 'note', tags: ['Prod', 'db'] });
  await Promise.all(
    Array.from({ length: 30 }, () => call('store', { content: 'note note', tags: ['production', 'db'] })),
  );
  expect(await found({ query: 'note', tags: ['prod', 'DB'], limit: 1 })).toEqual(['old']);
  expect(await found({ tags: ['prod', 'other'] })).toEqual([]);
  expect(await found({ query: 'production', limit: 999 })).toHaveLength(30);
});

it('lets an admin browse across hosts, and delete', async () => {
  const other = await api.register();
  await call('store', { content: 'kumquat', tags: ['a', 'b'] });
  await call('store', { content: 'kumquat' }, other);
  const hosts = async (query) =>
    (await api.get(`/admin/mcp/memories?q=kumquat&${query}`)).matches.map((memory) => memory.host).sort();
  expect([await hosts(''), await hosts(`host_id=${other.id}`), await hosts('tags=a,+b')]).toEqual([
    [host.fqdn, other.fqdn].sort(),
    [other.fqdn],
    [host.fqdn],
  ]);

  const [{ record_id }] = (await api.get(`/admin/mcp/memories?host_id=${other.id}`)).matches;
  await api.admin(`DELETE /admin/mcp/memories/${record_id}`);
  expect([await hosts(''), (await api.admin(`DELETE /admin/mcp/memories/${record_id}`)).status]).toEqual([
    [host.fqdn],
    404,
  ]);
});
