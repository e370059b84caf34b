import { createServerEnvironment, Teardown } from '@codex-fleet/testing';
import { ENTITIES } from '../../modules/entities';
import { Config } from '../config/config';
import { Setting } from '../settings/setting.entity';
import { locationOf } from './location';
import { connect, openDatabase } from './open-database';

const teardown = new Teardown();
afterEach(teardown.run);

let config, database;
beforeEach(async () => {
  config = new Config(await createServerEnvironment(teardown));
  database = await openDatabase(locationOf(config), { entities: ENTITIES });
  teardown.add(() => database.close());
});

const put = ({ manager }, name) => manager.insert(Setting, { name, value: '1', updatedAt: 0 });
const names = async () => (await database.reader.find(Setting, { order: { name: 'ASC' } })).map(({ name }) => name);

describe('writes', () => {
  it('that wait together share one transaction', async () => {
    const transactions = await Promise.all(
      ['a', 'b', 'c'].map((name) => database.write((tx) => put(tx, name).then(() => tx))),
    );
    expect(new Set(transactions).size).toBe(1);
    expect(await names()).toEqual(['a', 'b', 'c']);
  });

  it('fail alone, and leave nothing behind', async () => {
    const followUps = [];
    const results = await Promise.allSettled(
      ['a', 'bad', 'c'].map((name) =>
        database.write(async (tx) => {
          await put(tx, name);
          tx.afterCommit(() => followUps.push(name));
          if (name === 'bad') throw new Error('no');
        }),
      ),
    );
    expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
    expect([await names(), followUps]).toEqual([
      ['a', 'c'],
      ['a', 'c'],
    ]);
  });

  it('cannot be read until they are committed', async () => {
    expect(await database.write((tx) => put(tx, 'a').then(names))).toEqual([]);
    expect(await names()).toEqual(['a']);
  });

  it('that are still waiting are committed before the database closes', async () => {
    const written = database.write((tx) => put(tx, 'a'));
    await database.close();
    await written;
    database = await openDatabase(locationOf(config), { entities: ENTITIES });
    expect(await names()).toEqual(['a']);
  });

  it('are durable when they resolve', async () => {
    const [sql, expected] = config.env.DATABASE_URL
      ? ['SELECT @@innodb_flush_log_at_trx_commit AS flush', { flush: 1 }]
      : ['PRAGMA synchronous', { synchronous: 2 }];
    expect(await database.write(({ manager }) => manager.query(sql))).toEqual([expected]);
  });
});

describe('migrations', () => {
  let writer, runner;
  beforeEach(async () => {
    const dialect = await connect(locationOf(config));
    writer = dialect.writer;
    runner = writer.createQueryRunner();
    teardown.add(() => dialect.close());
  });

  it('make exactly the columns that the entities map', async () => {
    const shape = (name, { isNullable, isPrimary }) =>
      `${name} ${isNullable ? 'null' : 'not null'} ${isPrimary ? 'key' : ''}`;
    for (const { tableName, columns } of writer.entityMetadatas) {
      const table = await runner.getTable(tableName);
      expect(table.columns.map((column) => shape(`${tableName}.${column.name}`, column)).sort()).toEqual(
        columns.map((column) => shape(`${tableName}.${column.databaseName}`, column)).sort(),
      );
    }
  });

  it('run down to nothing and up again', async () => {
    const present = () => Promise.all(writer.entityMetadatas.map(({ tableName }) => runner.hasTable(tableName)));
    for (let left = writer.migrations.length; left > 0; left--) await writer.undoLastMigration();
    expect(await present()).not.toContain(true);
    await writer.runMigrations();
    expect(await present()).not.toContain(false);
  });
});
