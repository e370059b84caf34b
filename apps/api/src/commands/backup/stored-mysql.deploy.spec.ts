import { createMysqlDatabase, createServerEnvironment, Teardown } from '@codex-fleet/testing';
import { createConnection } from 'mysql2/promise';
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { fillFleet, viewsOf } from '../../../test/sample-fleet';
import { startApi, travel } from '../../../test/start-api';
import { everythingOf, STORED, STORED_VERSIONS, VERSION, whatIsIn } from '../../../test/stored-formats';

const teardown = new Teardown();
afterEach(teardown.run);

async function connect(uri) {
  const options = { multipleStatements: true, supportBigNumbers: true, allowPublicKeyRetrieval: true };
  const connection = await createConnection({ uri, ...options });
  teardown.add(() => connection.end());
  return connection;
}

/** The statements that make the database again, as mysqldump gives them. */
async function dump(uri) {
  const connection = await connect(uri);
  const rowsOf = async (sql, ...values) => (await connection.query({ sql, rowsAsArray: true }, values))[0];
  const statements = ['SET FOREIGN_KEY_CHECKS = 0'];
  for (const [table] of await rowsOf('SHOW TABLES')) {
    const [[, create]] = await rowsOf('SHOW CREATE TABLE ??', table);
    const rows = await rowsOf('SELECT * FROM ??', table);
    statements.push(create, ...rows.map((row) => connection.format('INSERT INTO ?? VALUES (?)', [table, row])));
  }
  return `${statements.join(';\n')};\n`;
}

// As with a snapshot, a new version's files are written by its first run outside CI.
beforeAll(async () => {
  const folder = join(STORED, VERSION);
  if (existsSync(join(folder, 'mysql.sql.gz')) || process.env.CI) return;
  const throwawayKey = randomBytes(32).toString('base64');
  const api = await startApi(teardown, { AUTH_ENCRYPTION_KEY: throwawayKey });
  const facts = { madeAt: new Date(), throwawayKey, ...(await fillFleet(api)), views: await viewsOf(api) };
  await api.stop();
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'mysql-facts.json'), JSON.stringify(facts));
  writeFileSync(join(folder, 'mysql.sql.gz'), gzipSync(await dump(api.env.DATABASE_URL)));
});

describe.each(STORED_VERSIONS)('the MySQL dump of version %s', (release) => {
  it.each(['DEPLOY_DATABASE_URL', 'TEST_DATABASE_URL'])('is migrated whole on the server of %s', async (server) => {
    const facts = JSON.parse(readFileSync(join(STORED, release, 'mysql-facts.json'), 'utf8'));
    const DATABASE_URL = await createMysqlDatabase(teardown, process.env[server]);
    const sql = gunzipSync(readFileSync(join(STORED, release, 'mysql.sql.gz'))).toString();
    await (await connect(DATABASE_URL)).query(sql);

    const env = { ...(await createServerEnvironment(teardown)), DATABASE_URL, AUTH_ENCRYPTION_KEY: facts.throwawayKey };
    travel(teardown, facts.madeAt);
    expect(await whatIsIn(teardown, env, facts)).toMatchObject(everythingOf(facts));
  });
});
