import { createMysqlDatabase, randomId, Teardown } from '@codex-fleet/testing';
import { parseMysqlUrl } from '../config/mysql-url';
import { openDatabase } from './open-database';
import { inSnapshot } from './open-snapshot';

const teardown = new Teardown();
afterEach(teardown.run);

// MySQL 8 asks more of a user who has not signed in since it started.
it('signs in as a user whom the server has not seen yet, and names a wrong password', async () => {
  const target = parseMysqlUrl(await createMysqlDatabase(teardown));
  const admin = await openDatabase(target);
  teardown.add(() => admin.close());
  const newUser = async () => {
    const [username, password] = [randomId('u').slice(0, 30), randomId('')];
    await admin.reader.query('CREATE USER ? IDENTIFIED BY ?', [username, password]);
    teardown.add(() => admin.reader.query('DROP USER ?', [username]));
    await admin.reader.query(`GRANT ALL ON ${target.database}.* TO ?`, [username]);
    return { ...target, username, password };
  };

  await (await openDatabase(await newUser())).close();
  expect(await inSnapshot(await newUser(), async ({ tables }) => tables)).toContain('hosts');
  await expect(openDatabase({ ...(await newUser()), password: 'wrong' })).rejects.toThrow('Access denied');
});
