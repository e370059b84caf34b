import type { Type } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { type Dialect, type Phrase, placeholdersFor, type Query } from './dialect';
import { codeOf, HostGone, isReadOnly } from './outage';
import { type Row, Transaction } from './transaction';
import { RolledBack, WriteQueue } from './write-queue';

export class Database {
  /** For reads only. It sees what has been committed. */
  readonly reader: EntityManager;
  private readonly queue: WriteQueue<Transaction>;
  private wasReadOnly = false;

  constructor(private readonly dialect: Dialect) {
    this.reader = dialect.reader.manager;
    this.queue = new WriteQueue((work) => this.transact(work), dialect.turnsPerCommit);
  }

  /**
   * The only way to write. Resolves once the work is committed, perhaps together with other writes.
   * The work may be run again after a rollback, so it must change nothing but the database. It should
   * return a refusal rather than throw it, and must never call `write`, which would wait for itself.
   */
  write<Result>(work: (tx: Transaction) => Result | Promise<Result>): Promise<Result> {
    return this.queue.submit(work);
  }

  /** Rejects if the database is read-only. It changes no row. */
  async checkWritable(): Promise<void> {
    await this.write(({ manager }) => manager.query('UPDATE migrations SET name = name WHERE 1 = 0'));
    this.wasReadOnly = false;
  }

  /** After a refused write it tries one itself, because a server that is not ready may be sent nothing else. */
  async checkReady(): Promise<void> {
    if (this.wasReadOnly) await this.checkWritable();
    await this.reader.query('SELECT 1 FROM settings LIMIT 1');
  }

  /** As `findBy` with `In`, for the busiest look-up. TypeORM takes longer to build that query than the database to answer it. */
  async findAnyOf<Entity extends object>(
    entity: Type<Entity>,
    column: string,
    values: string[],
  ): Promise<Row<Entity>[]> {
    const { tableName, columns } = this.dialect.reader.getMetadata(entity);
    const sql = `SELECT * FROM ${tableName} WHERE ${column} IN (${placeholdersFor(values)})`;
    const { driver } = this.dialect.reader;
    // Built at once: V8 turns an object that gains many fields one by one into a hash table, which is slow to copy.
    return (await this.reader.query<Record<string, unknown>[]>(sql, values)).map(
      (raw) =>
        Object.fromEntries(
          columns.map((each) => [each.propertyName, driver.prepareHydratedValue(raw[each.databaseName], each)]),
        ) as Row<Entity>,
    );
  }

  matchMemories(phrases: Phrase[], amongFew: boolean): Query {
    return this.dialect.matchMemories(phrases, amongFew);
  }

  skipIds(table: string, highest: number): Promise<void> {
    return this.dialect.skipIds(table, highest);
  }

  async close(): Promise<void> {
    await this.queue.idle();
    await this.dialect.close();
  }

  /** A failover leaves the old primary running, and our connections with it. Returns whether the next write gets a new one. */
  private leaveReadOnlyServer(): boolean {
    this.wasReadOnly = true;
    return this.dialect.reconnect?.() ?? false;
  }

  // Plain statements, because TypeORM's own count of open transactions goes wrong once SQLite has ended one itself.
  private async transact(work: (tx: Transaction) => Promise<void>): Promise<void> {
    const runner = this.dialect.writer.createQueryRunner();
    let phase: 'starting' | 'working' | 'committing' = 'starting';
    try {
      await runner.query('BEGIN');
      phase = 'working';
      const tx = new Transaction(runner.manager, this.dialect);
      await work(tx);
      await tx.flush();
      phase = 'committing';
      await runner.query('COMMIT');
      tx.committed();
    } catch (error) {
      // This fails only where the transaction has ended already, as on a full disk or a lost connection.
      if (phase !== 'starting') await runner.query('ROLLBACK').catch(() => undefined);
      const mayHaveMoved = isReadOnly(error) && this.leaveReadOnlyServer();
      if (phase !== 'working') throw error;
      const code = codeOf(error);
      throw new RolledBack(
        code === this.dialect.foreignKeyErrorCode ? new HostGone() : error,
        mayHaveMoved || this.dialect.isConflict(code),
      );
    } finally {
      await runner.release();
    }
  }
}
