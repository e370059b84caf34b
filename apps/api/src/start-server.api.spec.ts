import { StartupError } from '@codex-fleet/backend/startup-error';
import { chatGptLogin, createServerEnvironment, Teardown } from '@codex-fleet/testing';
import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EMPTY_RETRIEVE, startApi, startApiOn } from '../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

async function refusal(env) {
  const error = await startApiOn(teardown, env).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(StartupError);
  return error.message;
}

describe('the encryption key', () => {
  let env, keyFile, host, login;
  beforeEach(async () => {
    const api = await startApi(teardown);
    env = api.env;
    keyFile = join(env.DATA_DIR, 'encryption.key');
    host = await api.register();
    login = chatGptLogin();
    await api.admin('POST /admin/auth/upload', { auth: login });
    await api.stop();
  });

  const loginAfterRestart = async (changes = {}) => {
    const api = await startApiOn(teardown, { ...env, ...changes });
    return (await api.withKey(host.key)('POST /auth', EMPTY_RETRIEVE)).data.auth;
  };

  it('is generated into a private folder, and opens the login after a restart', async () => {
    expect(await loginAfterRestart()).toMatchObject(login);
    expect(statSync(env.DATA_DIR).mode & 0o777).toBe(0o700);
    expect(new Set(readdirSync(env.DATA_DIR).map((name) => statSync(join(env.DATA_DIR, name)).mode & 0o777))).toEqual(
      new Set([0o600]),
    );
  });

  it('can move from its file to AUTH_ENCRYPTION_KEY', async () => {
    const AUTH_ENCRYPTION_KEY = readFileSync(keyFile, 'utf8');
    rmSync(keyFile);
    expect(await loginAfterRestart({ AUTH_ENCRYPTION_KEY })).toMatchObject(login);
  });

  it('stops start-up when it is missing, and no new one is made', async () => {
    rmSync(keyFile);
    expect(await refusal(env)).toMatch(/^The encryption key is missing.*encryption\.key.*AUTH_ENCRYPTION_KEY/);
    expect(existsSync(keyFile)).toBe(false);
  });

  it('stops start-up when it is wrong, and harms nothing', async () => {
    const AUTH_ENCRYPTION_KEY = randomBytes(32).toString('base64');
    const message = await refusal({ ...env, AUTH_ENCRYPTION_KEY });
    expect(message).toMatch(/^The encryption key is wrong.*AUTH_ENCRYPTION_KEY/);
    expect(message).not.toContain(AUTH_ENCRYPTION_KEY);
    expect(await loginAfterRestart()).toMatchObject(login);
  });

  it('stops start-up when its file is damaged', async () => {
    writeFileSync(keyFile, 'abc');
    expect(await refusal(env)).toContain('is damaged');
  });
});

it('keeps its installation id, unless INSTALLATION_ID says otherwise', async () => {
  const env = await createServerEnvironment(teardown);
  const idWith = async (changes) => {
    const api = await startApiOn(teardown, { ...env, ...changes });
    return (await api.anonymous('GET /versions').finally(api.stop)).data.installation_id;
  };
  const INSTALLATION_ID = '11111111-2222-3333-4444-555555555555';
  expect(await idWith({})).toBe(await idWith({}));
  expect(await idWith({ INSTALLATION_ID })).toBe(INSTALLATION_ID);
});

it('refuses a database that a newer version has migrated', async () => {
  const api = await startApi(teardown);
  await api.execute("INSERT INTO migrations (timestamp, name) VALUES (9999999999999, 'Future9999999999999')");
  await api.stop();
  expect(await refusal(api.env)).toContain('A newer Codex Fleet has migrated this database');
});

it('names a port that is taken, and a database that refuses, but not its password', async () => {
  const { port } = await startApi(teardown);
  const env = await createServerEnvironment(teardown);
  expect(await refusal({ ...env, PORT: String(port) })).toContain(`PORT ${port}: something else is listening there`);
  expect(await refusal({ ...env, DATABASE_URL: 'mysql://u:hunter2@127.0.0.1:1/db' })).toBe(
    'Could not open the MySQL database db at 127.0.0.1:1: connect ECONNREFUSED 127.0.0.1:1',
  );
});

it('stays alive but not ready while the database fails', async () => {
  const api = await startApi(teardown);
  await api.execute('ALTER TABLE settings RENAME TO away');
  expect((await api.anonymous('GET /ready')).status).toBe(503);
  expect((await api.anonymous('GET /health')).status).toBe(200);
});

it('refuses a second server on one SQLite file, until the first has stopped', async () => {
  const first = await startApi(teardown, { DATABASE_URL: undefined });
  await expect(startApiOn(teardown, first.env)).rejects.toThrow('Another server is using');
  await first.register();
  await first.stop();
  expect((await (await startApiOn(teardown, first.env)).get('/admin/hosts')).hosts).toHaveLength(1);
});

it('says that the disk is full, and goes on once there is room', async () => {
  const api = await startApi(teardown, { DATABASE_URL: undefined });
  const store = async () =>
    (await api.admin('POST /admin/agents/store', { content: 'x'.repeat(200_000) })).body.message;
  await api.execute('PRAGMA max_page_count = 1');
  expect(await store()).toBe("The database's disk is full or failing");
  await api.execute('PRAGMA max_page_count = 100000');
  expect(await store()).toBeUndefined();
});
