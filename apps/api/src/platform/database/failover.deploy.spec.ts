import { createServerEnvironment, insertCutter, MYSQL_KINDS, OwnMysql, Teardown, waitFor } from '@codex-fleet/testing';
import { startApi, startApiOn, startApiWithRunner } from '../../../test/start-api';
import { JobsService } from '../jobs/jobs.service';

const [suite, teardown] = [new Teardown(), new Teardown()];
afterEach(teardown.run);
afterAll(suite.run);

const READ_ONLY = '503 The database is read-only';
const outcomeOf = ({ status, body }) => (status === 200 ? 'ok' : `${status} ${body.message}`);
const write = async (api, fqdn = 'new.test') => outcomeOf(await api.admin('POST /admin/hosts/register', { fqdn }));
const ready = async (api) => outcomeOf(await api.anonymous('GET /ready'));
const namesAt = async (api) => (await api.get('/admin/hosts')).hosts.map(({ fqdn }) => fqdn).sort();

describe.each(MYSQL_KINDS)('on %s', (kind) => {
  let server;
  beforeAll(async () => (server = await OwnMysql.start(suite, kind)));

  async function makeReadOnly(variable = 'read_only') {
    const undo = () => server.asRoot(`SET GLOBAL ${variable} = 0`);
    teardown.add(undo);
    await server.asRoot(`SET GLOBAL ${variable} = 1`);
    return undo;
  }

  it('gives 503s while the database is read-only, goes on reading, and is ready again with no traffic', async () => {
    const api = await startApi(teardown, { DATABASE_URL: await server.createDatabase() });
    const host = await api.register();
    await host.call('POST /usage', { input: 1 });
    const job = api.app.get(JobsService).define({ name: 'test', interval: 1, run: async () => undefined });
    const undo = await makeReadOnly();

    const [writes, reads] = await Promise.all([
      Promise.all(Array.from({ length: 20 }, (_, n) => write(api, `${n}.test`))),
      Promise.all(Array.from({ length: 20 }, () => api.admin('GET /admin/hosts').then(outcomeOf))),
    ]);
    expect([...new Set(writes), ...new Set(reads)]).toEqual([READ_ONLY, 'ok']);
    expect([outcomeOf(await host.call('POST /sync')), await ready(api)]).toEqual([READ_ONLY, READ_ONLY]);
    expect((await host.call('POST /usage', { input: 1 })).data).toMatchObject({ recorded: false, retry: true });
    expect((await job.runNow()).ran).toBe(false);

    await undo();
    expect(await ready(api)).toBe('ok');
    expect([await write(api), await job.runNow()]).toEqual(['ok', { ran: true }]);
  });

  it('replaces connections that stay read-only for life', async () => {
    const url = await server.createDatabase();
    const name = await insertCutter(teardown, () => url);
    const api = await startApi(teardown, { DATABASE_URL: url.replace(server.port, new URL(name.url).port) });
    const undo = await makeReadOnly(kind === 'MariaDB' ? 'tx_read_only' : 'transaction_read_only');
    name.cut();
    await waitFor('a refusal', async () => (await write(api)) === READ_ONLY);
    await undo();
    await waitFor('a write', async () => (await write(api)) === 'ok');
    expect([await ready(api), await namesAt(api)]).toEqual(['ok', ['new.test']]);
  });

  it('says at start-up that the database is read-only, whether it is new or not', async () => {
    const used = await startApi(teardown, { DATABASE_URL: await server.createDatabase() });
    await used.stop();
    const fresh = { ...(await createServerEnvironment(teardown)), DATABASE_URL: await server.createDatabase() };
    await makeReadOnly();
    for (const env of [used.env, fresh])
      await expect(startApiOn(teardown, env)).rejects.toThrow(/^Could not .*: it is read-only .*primary/);
  });

  it('keeps the result of a refresh that the database would not take, and spends the token once', async () => {
    const { api, openAi } = await startApiWithRunner(teardown, { DATABASE_URL: await server.createDatabase() });
    await api.post('/admin/auth/upload', { auth: openAi.signIn() });
    await api.settle();
    let undo;
    openAi.signInService.beforeRefresh = async () => void (undo = await makeReadOnly());
    await api.admin('POST /admin/runner/run', { refresh: true });
    await api.runRefresher();
    const sources = async () =>
      (await api.rows('SELECT source FROM auth_versions ORDER BY id')).map((row) => row.source);
    expect([await sources(), openAi.oauth.refreshed]).toEqual([['upload'], 1]);

    await undo();
    await api.runRefresher();
    expect([await sources(), openAi.oauth]).toEqual([['upload', 'refresh'], { refreshed: 1, refused: 0, revoked: 0 }]);
  });

  it('follows the name to the new primary with every connection, whenever the name moves', async () => {
    const url = await server.createDatabase();
    const first = await startApi(teardown, { DATABASE_URL: url });
    await write(first, 'before.test');
    await first.stop();
    const promoted = await server.copy();
    let current = server;
    const name = await insertCutter(teardown, () => `mysql://127.0.0.1:${current.port}`);
    const env = { ...first.env, DATABASE_URL: url.replace(server.port, new URL(name.url).port) };
    const [early, late] = [await startApiOn(teardown, env), await startApiOn(teardown, env)];
    const readWidely = (api) => Promise.all(Array.from({ length: 20 }, () => namesAt(api)));
    // A server notes its uptime at its first request, which would be one more refused write.
    for (const api of [early, late]) await api.tick();

    await makeReadOnly();
    expect(await write(early)).toBe(READ_ONLY);
    await Promise.all([readWidely(early), readWidely(late)]);
    current = promoted;
    expect(await write(late, 'late.test')).toBe('ok');
    await waitFor('a write', async () => (await write(early, 'early.test')) === 'ok');

    for (const api of [early, late])
      expect(await readWidely(api)).toEqual(Array(20).fill(['before.test', 'early.test', 'late.test']));
    const leftBehind = () => server.asRoot("SELECT id FROM information_schema.processlist WHERE user = 'app'");
    await waitFor('the old primary to be left', async () => (await leftBehind()).length === 0);
  });
});
