import {
  Authority,
  createServerEnvironment,
  DIST_DIR,
  MYSQL_KINDS,
  OwnMysql,
  scratchDir,
  Teardown,
  waitFor,
} from '@codex-fleet/testing';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD, startApi, startApiOn } from '../../../test/start-api';
import { backUp, Build, Config, diagnose, importFleet, restore } from '../../commands';
import { parseMysqlUrl } from '../config/mysql-url';
import { connect } from './open-database';
import { inSnapshot } from './open-snapshot';

const [suite, teardown] = [new Teardown(), new Teardown()];
afterEach(teardown.run);
afterAll(suite.run);

const [ours, strangers] = [new Authority(suite), new Authority(suite)];
const folder = scratchDir(suite);
const BOTH_NAMES = 'DNS:localhost,IP:127.0.0.1';
const VERIFIED = `ssl-mode=VERIFY_IDENTITY&ssl-ca=${ours.cert}`;
const bundle = [strangers, ours].map(({ cert }) => readFileSync(cert, 'utf8')).join('A comment\n');
const quietly = () => undefined;

function fileOf(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

describe.each(MYSQL_KINDS)('on a %s that requires TLS', (kind) => {
  const served = { cert: join(folder, 'served.pem'), key: join(folder, 'served.key') };
  // MySQL 8 verifies its own certificate.
  const known = fileOf('known.pem', bundle);
  const FLAGS = [
    `--ssl-cert=${served.cert}`,
    `--ssl-key=${served.key}`,
    `--ssl-ca=${known}`,
    '--require-secure-transport',
  ];
  let server, url;

  function install(altNames, authority = ours) {
    const issued = authority.issue('database', altNames);
    for (const part of ['cert', 'key']) copyFileSync(issued[part], served[part]);
  }
  async function serve(altNames, authority?) {
    install(altNames, authority);
    await server.asRoot(kind === 'MariaDB' ? 'FLUSH SSL' : 'ALTER INSTANCE RELOAD TLS');
  }
  /** "ok" or the error, which the pools and a snapshot must agree on. */
  async function outcomeOf(query, host = '127.0.0.1') {
    const target = parseMysqlUrl(`${url.replace('127.0.0.1', host)}?${query}`);
    const attempts = [connect(target).then((dialect) => dialect.close()), inSnapshot(target, async () => undefined)];
    const [pools, snapshot] = (await Promise.allSettled(attempts)).map(
      ({ reason }) => reason?.message.replace(/^Could not (open|read)/, '') ?? 'ok',
    );
    expect(snapshot).toBe(pools);
    expect(pools).not.toContain('hunter2');
    return pools;
  }

  beforeAll(async () => {
    install(BOTH_NAMES);
    server = await OwnMysql.start(suite, kind, ...FLAGS);
    url = await server.createDatabase();
  });
  beforeEach(() => serve(BOTH_NAMES));

  it('says to ask for TLS', async () => {
    for (const query of ['', 'ssl-mode=DISABLED'])
      expect(await outcomeOf(query)).toMatch(/requires TLS, .*add \?ssl-mode=VERIFY_IDENTITY/);
  });

  it("takes a stranger's certificate only with REQUIRED", async () => {
    await serve(BOTH_NAMES, strangers);
    expect(await outcomeOf('ssl-mode=REQUIRED')).toBe('ok');
    for (const query of [VERIFIED, `ssl-ca=${ours.cert}`, 'ssl-mode=VERIFY_CA', 'ssl-mode=VERIFY_IDENTITY'])
      expect(await outcomeOf(query)).toMatch(/not trusted .*Set ssl-ca/);
  });

  it.each([
    ['IP:127.0.0.1', '127.0.0.1', /^ok$/],
    ['DNS:localhost', 'localhost', /^ok$/],
    ['DNS:localhost', '127.0.0.1', /for another name .*VERIFY_CA/],
    ['DNS:localhost,IP:127.0.0.2', '127.0.0.1', /for another name .*127\.0\.0\.2/],
    ['DNS:other.test,IP:127.0.0.1', 'localhost', /for another name .*other\.test/],
  ])('compares a certificate for %s with the host %s, but not for VERIFY_CA', async (altNames, host, outcome) => {
    await serve(altNames);
    expect(await outcomeOf(VERIFIED, host)).toMatch(outcome);
    expect(await outcomeOf(`ssl-mode=VERIFY_CA&ssl-ca=${ours.cert}`, host)).toBe('ok');
  });

  it("trusts the system's authorities, unless ssl-ca names others", async () => {
    const before = process.env;
    process.env = { ...before, SSL_CERT_FILE: ours.cert };
    teardown.add(() => (process.env = before));
    expect(await outcomeOf('ssl-mode=VERIFY_IDENTITY')).toBe('ok');
    expect(await outcomeOf(`ssl-ca=${strangers.cert}`)).toContain('not trusted');
  });

  it('reads a bundle as Windows saves it, and names a file that is none', async () => {
    for (const encoding of ['utf8', 'utf16le']) {
      const file = fileOf(encoding, Buffer.from(`\ufeff${bundle.replaceAll('\n', '\r\n')}`, encoding));
      expect(await outcomeOf(`ssl-ca=${file}`)).toBe('ok');
    }
    expect(await outcomeOf(`ssl-ca=${folder}/missing`)).toMatch(/ssl-ca cannot be read \(ENOENT\).*missing$/);
    for (const content of ['', Buffer.from([0x30, 0x82, 0xff]), readFileSync(served.key), bundle.slice(0, -100)])
      expect(await outcomeOf(`ssl-ca=${fileOf('bad', content)}`)).toMatch(/ssl-ca must hold .* in PEM.*bad$/);
  });

  it('serves, backs up, examines, restores and reads a source to import', async () => {
    const api = await startApi(teardown, { DATABASE_URL: `${await server.createDatabase()}?${VERIFIED}` });
    const { key } = await api.register();
    const [file, findings] = [join(scratchDir(teardown), 'backup'), []];
    await backUp(new Config(api.env), file, quietly);
    await diagnose(new Config(api.env), new Build('1.2.3', DIST_DIR), (finding) => findings.push(finding));
    expect(JSON.stringify(findings)).toContain('has 1 host(s)');
    await api.stop();

    const env = { ...api.env, DATABASE_URL: `${await server.createDatabase()}?${VERIFIED}` };
    await restore(new Config(env), file, quietly);
    expect((await (await startApiOn(teardown, env)).withKey(key)('POST /sync')).status).toBe(200);

    const envFile = fileOf('.env', `AUTH_ENCRYPTION_KEY=${Buffer.alloc(32).toString('base64')}`);
    const importFrom = async (query) => {
      const variables = { ...(await createServerEnvironment(teardown)), IMPORT_DATABASE_URL: `${url}?${query}` };
      return importFleet(new Config(variables), { envFile, build: BUILD, dryRun: true }, quietly);
    };
    await expect(importFrom(VERIFIED)).rejects.toThrow('There is no PHP fleet');
    await expect(importFrom(`ssl-ca=${strangers.cert}`)).rejects.toThrow('not trusted');
  });

  it('watches over TLS, gives 503s while the server hangs or shows a wrong certificate, and recovers', async () => {
    const api = await startApi(teardown, { DATABASE_URL: `${await server.createDatabase()}?${VERIFIED}` });
    const recovery = () => waitFor('recovery', async () => (await api.admin('GET /admin/hosts')).status === 200);
    // A ping is counted only on a connection that the server has let in.
    const pings = async () => (await server.asRoot("SHOW GLOBAL STATUS LIKE 'Com_admin_commands'"))[0].Value;
    const before = await pings();
    await waitFor('a ping', async () => (await pings()) !== before);

    server.signal('SIGSTOP');
    const { status } = await api.admin('GET /admin/hosts');
    server.signal('SIGCONT');
    expect(status).toBe(503);
    await recovery();

    install(BOTH_NAMES, strangers);
    await server.restart(...FLAGS);
    expect(await api.admin('GET /admin/hosts')).toMatchObject({
      status: 503,
      body: { message: 'No secure connection to the database can be made' },
    });
    expect(api.logs.join()).toContain('its certificate is not trusted');
    await serve(BOTH_NAMES);
    await recovery();
    expect(api.logs.join()).not.toContain('hunter2');
  });

  it('never falls back once that server has no TLS', async () => {
    await server.restart(kind === 'MariaDB' ? '--skip-ssl' : '--tls-version=');
    for (const query of ['ssl-mode=REQUIRED', VERIFIED])
      expect(await outcomeOf(query)).toMatch(/offers no TLS.*Turn TLS on/);
    expect(await outcomeOf('ssl-mode=DISABLED')).toBe('ok');
  });
});
