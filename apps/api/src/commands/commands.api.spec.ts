import { Build } from '@codex-fleet/backend/build';
import { MIGRATIONS } from '@codex-fleet/migrations';
import {
  chatGptLogin,
  createServerEnvironment,
  DIST_DIR,
  filesHolding,
  scratchDir,
  Teardown,
} from '@codex-fleet/testing';
import Sqlite from 'better-sqlite3';
import { randomBytes } from 'node:crypto';
import {
  chmodSync,
  copyFileSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { backUp, diagnose, restore, rotateKey } from '.';
import { fillFleet, viewsOf } from '../../test/sample-fleet';
import { daysAhead, startApi, startApiOn } from '../../test/start-api';
import { ENTITIES } from '../modules/entities';
import { Config } from '../platform/config/config';
import { connect } from '../platform/database/open-database';
import { sealedColumnOf } from '../platform/secrets/sealed-column';

const teardown = new Teardown();
afterEach(teardown.run);

const quietly = () => undefined;
const keyFileOf = ({ env }) => join(env.DATA_DIR, 'encryption.key');
const newKey = () => randomBytes(32).toString('base64');

async function backupOf({ env }) {
  const path = join(scratchDir(teardown), 'backup.sqlite');
  await backUp(new Config(env), path, quietly);
  return path;
}

const emptyPlaceFor = async (api, overrides = {}) => ({
  ...(await createServerEnvironment(teardown)),
  AUTH_ENCRYPTION_KEY: readFileSync(keyFileOf(api), 'utf8'),
  ...overrides,
});

describe('a backup', () => {
  it('moves a whole fleet from SQLite to this database and back, with no secret in clear', async () => {
    const first = await startApi(teardown, { DATABASE_URL: undefined });
    const login = chatGptLogin();
    const { key, revokedKey } = await fillFleet(first, login);
    const [views, path] = [await viewsOf(first), await backupOf(first)];
    const env = await emptyPlaceFor(first);
    await restore(new Config(env), path, quietly);
    const second = await startApiOn(teardown, env);
    expect(await viewsOf(second)).toEqual(views);

    const [back, again] = [await emptyPlaceFor(first, { DATABASE_URL: undefined }), await backupOf(second)];
    await restore(new Config(back), again, quietly);
    expect(await viewsOf(await startApiOn(teardown, back))).toEqual(views);

    expect((await second.withKey(key)('POST /usage', { id: 'r-1', input: 1 })).data.duplicates).toBe(1);
    expect((await second.withKey(revokedKey)('GET /wrapper')).body.details.code).toBe('key_revoked');
    // The removed host was the second, and its usage must not pass to a new one.
    expect((await second.register()).id).toBe(4);
    const secrets = [key, ...Object.values(login.tokens).slice(0, 3), 'planted-in', env.AUTH_ENCRYPTION_KEY.trim()];
    expect(filesHolding(dirname(again), secrets)).toEqual([]);
    expect(filesHolding(dirname(again), ['Staging needs'])).toEqual([again]);
    expect([readdirSync(dirname(again)), statSync(again).mode & 0o777]).toEqual([['backup.sqlite'], 0o600]);
  });

  it('is of one moment, while hosts go on reporting', async () => {
    const api = await startApi(teardown);
    const host = await api.register();
    const report = () => host.call('POST /usage', { usages: Array(300).fill({ input: 1 }) });
    await report();
    await report();
    const path = join(scratchDir(teardown), 'backup.sqlite');
    const reports = [];
    await backUp(new Config(api.env), path, () => reports.push(report()));
    await Promise.all(reports);
    const backup = new Sqlite(path);
    teardown.add(() => backup.close());
    const sums = ['entries', 'ingests', 'fleet_days', 'host_totals'].map(
      (name) => `SELECT SUM(input) AS n FROM usage_${name}`,
    );
    expect(sums.map((sql) => backup.prepare(sql).get().n)).toEqual([600, 600, 600, 600]);
    expect((await api.rows(sums[0]))[0].n).toBeGreaterThan(600);
  });

  it('of an older version is migrated in a copy', async () => {
    const api = await startApi(teardown);
    await api.register({ fqdn: 'old.test' });
    const path = await backupOf(api);
    const dialect = await connect(path);
    for (let left = MIGRATIONS.length - 1; left > 0; left--) await dialect.writer.undoLastMigration();
    await dialect.close();
    const [env, bytes] = [await emptyPlaceFor(api), readFileSync(path)];
    await restore(new Config(env), path, quietly);
    expect((await (await startApiOn(teardown, env)).get('/admin/hosts')).hosts).toMatchObject([{ fqdn: 'old.test' }]);
    expect(readFileSync(path).equals(bytes)).toBe(true);
  });

  it('replaces nothing, and is refused if it is damaged, newer, or under another key', async () => {
    const api = await startApi(teardown);
    await fillFleet(api);
    const [views, path, env] = [await viewsOf(api), await backupOf(api), await emptyPlaceFor(api)];
    const tryRestore = (variables, file = path) => restore(new Config(variables), file, quietly);
    const altered = (alter) => {
      const copy = join(scratchDir(teardown), 'copy');
      copyFileSync(path, copy);
      alter(copy);
      return tryRestore(env, copy);
    };
    const executing = (sql) => altered((copy) => new Sqlite(copy).exec(sql).close());

    await expect(backUp(new Config(api.env), path, quietly)).rejects.toThrow('exists already');
    await expect(backupOf({ env })).rejects.toThrow(/no fleet|no such file/);
    await expect(tryRestore(api.env)).rejects.toThrow(/Stop (it|every server) first/);
    await expect(tryRestore({ ...env, AUTH_ENCRYPTION_KEY: newKey() })).rejects.toThrow('key is wrong');
    await expect(tryRestore({ ...env, AUTH_ENCRYPTION_KEY: '' })).rejects.toThrow('key is missing');
    await expect(tryRestore(env, `${path}-none`)).rejects.toThrow('no such file');
    await expect(altered((copy) => writeFileSync(copy, 'Not a database. '.repeat(99)))).rejects.toThrow(
      'not a database',
    );
    await expect(altered((copy) => truncateSync(copy, 50_000))).rejects.toThrow(/malformed|damaged/);
    await expect(executing('UPDATE auth_versions SET sealed_body = substr(sealed_body, 1, 99)')).rejects.toThrow(
      'row 1 of auth_versions',
    );
    await expect(executing("INSERT INTO migrations (timestamp, name) VALUES (9, 'Later')")).rejects.toThrow(
      'A newer Codex Fleet',
    );
    await api.stop();
    await expect(tryRestore(api.env)).rejects.toThrow('a restore replaces nothing');
    expect(await viewsOf(await startApiOn(teardown, api.env))).toEqual(views);
  });

  it('has nothing pruned for the time that it lay unused, even in a server that has been started', async () => {
    const api = await startApi(teardown);
    await fillFleet(api);
    const [path, env] = [await backupOf(api), await emptyPlaceFor(api)];
    await api.stop();
    await (await startApiOn(teardown, env)).stop();
    daysAhead(teardown, 500);
    await restore(new Config(env), path, quietly);
    const restored = await startApiOn(teardown, env);
    const left = async () => {
      await restored.tick();
      const tables = ['hosts', 'usage_ingests', "audit_log WHERE action = 'register'"];
      return (await Promise.all(tables.map((table) => restored.rows(`SELECT id FROM ${table}`)))).map(
        ({ length }) => length,
      );
    };
    expect(await left()).toEqual([1, 3, 2]);
    await restored.runForDays(2);
    expect(await left()).toEqual([1, 3, 2]);
    await restored.runForDays(500);
    expect(await left()).toEqual([0, 0, 0]);
  });
});

describe('a change of key', () => {
  it('reaches every encrypted column', async () => {
    const { database } = await startApi(teardown);
    const named = ENTITIES.map((entity) =>
      database.reader.dataSource
        .getMetadata(entity)
        .columns.map(({ propertyName }) => propertyName)
        .filter((name) => name.startsWith('sealed')),
    );
    expect(ENTITIES.map((entity) => [sealedColumnOf(entity)?.property ?? []].flat())).toEqual(named);
  });

  it('keeps everything readable, survives a crash before the files are swapped, and keeps older backups usable', async () => {
    const api = await startApi(teardown);
    const { key } = await fillFleet(api);
    const [views, older, former] = [await viewsOf(api), await backupOf(api), readFileSync(keyFileOf(api), 'utf8')];
    await expect(rotateKey(new Config(api.env), quietly)).rejects.toThrow(/Stop (it|every server) first/);
    await api.stop();
    const { secrets, keyId, files } = await rotateKey(new Config(api.env), quietly);
    const next = readFileSync(files.current, 'utf8');
    expect([secrets, readFileSync(files.former, 'utf8'), next === former]).toEqual([11, former, false]);

    renameSync(files.current, `${files.current}.${keyId}`);
    renameSync(files.former, files.current);
    const again = await startApiOn(teardown, api.env);
    expect(await viewsOf(again)).toEqual(views);
    expect((await again.withKey(key)('GET /wrapper/download')).text).toContain(key);
    expect([files.current, files.former].map((file) => readFileSync(file, 'utf8'))).toEqual([next, former]);
    await again.stop();
    await expect(startApiOn(teardown, { ...api.env, AUTH_ENCRYPTION_KEY: former })).rejects.toThrow('key is wrong');

    const env = await emptyPlaceFor(api, { AUTH_ENCRYPTION_KEY: '', DATA_DIR: scratchDir(teardown) });
    for (const file of [files.current, files.former]) copyFileSync(file, file.replace(api.env.DATA_DIR, env.DATA_DIR));
    await restore(new Config(env), older, quietly);
    expect(readFileSync(keyFileOf({ env }), 'utf8')).toBe(next);
    expect(await viewsOf(await startApiOn(teardown, { ...env, AUTH_ENCRYPTION_KEY: next }))).toEqual(views);
  });

  it('takes the new key from a variable if the old one is in one, and changes all or nothing', async () => {
    const [former, next] = [newKey(), newKey()];
    const api = await startApi(teardown, { AUTH_ENCRYPTION_KEY: former });
    await fillFleet(api);
    const views = await viewsOf(api);
    await api.stop();
    const config = new Config({ ...api.env, NEW_AUTH_ENCRYPTION_KEY: next });
    await expect(rotateKey(new Config(api.env), quietly)).rejects.toThrow('set NEW_AUTH_ENCRYPTION_KEY');
    const failHalfway = (_task, done) => {
      if (done === 5) throw new Error('power cut');
    };
    await expect(rotateKey(config, failHalfway)).rejects.toThrow('power cut');
    await rotateKey(config, quietly);
    expect(await viewsOf(await startApiOn(teardown, { ...api.env, AUTH_ENCRYPTION_KEY: next }))).toEqual(views);
  });
});

it('has a doctor that finds what is wrong, beside a running server', async () => {
  const api = await startApi(teardown, { AUTH_RUNNER: 'off' });
  await fillFleet(api);
  const findings = async (overrides = {}) => {
    const lines = [];
    const config = new Config({ ...api.env, PORT: String(api.port), AUTH_RUNNER: 'embedded', ...overrides });
    await diagnose(config, new Build('1.2.3', DIST_DIR), ({ level, text }) => lines.push(`${level} ${text}`));
    return lines.filter((line) => !/MB free|The job/.test(line));
  };
  const healthy = await findings();
  expect(healthy.filter((line) => !line.startsWith('ok'))).toEqual([]);
  expect(healthy.join('\n')).toMatch(/opens all 11 .*has a login.*codex-cli \d.*is listening/s);

  chmodSync(keyFileOf(api), 0o644);
  await api.execute("UPDATE hosts SET sealed_key = 'gcm1:torn'");
  const wrong = {
    PORT: '1',
    ADMIN_ACCESS_MODE: 'mtls',
    REDIS_URL: 'redis://:hunter2@127.0.0.1:1',
    RUNNER_CODEX_CONFIG: '/none',
  };
  expect((await findings(wrong)).filter((line) => !line.startsWith('ok'))).toEqual(
    [
      /^problem Other users have access/,
      /^problem The host key in row 1/,
      /^problem No admin/,
      /^problem RUNNER_CODEX_CONFIG/,
      /^warning Redis.*ECONNREFUSED/,
      /^warning No server/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(await findings({ DATABASE_URL: 'mysql://u:hunter2@127.0.0.1:1/db' })).toContainEqual(
    'problem Could not read the MySQL database db at 127.0.0.1:1: connect ECONNREFUSED 127.0.0.1:1',
  );
});
