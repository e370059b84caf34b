import { chunksOf } from '@codex-fleet/util/collections';
import type { Type } from '@nestjs/common';
import type { EntityManager, EntityMetadata, ObjectLiteral } from 'typeorm';
import { type Dialect, placeholdersFor } from './dialect';

/** Keeps a statement well under SQLite's limit on parameters. */
export const ROWS_PER_STATEMENT = 500;

type Column = EntityMetadata['columns'][number];

interface Sums {
  amountNames: string[];
  rows: Map<string, ObjectLiteral>;
}

/** Does for many writes at once what each would have done, and gives their results in the same order. */
export type BulkWork<Item, Result> = (tx: Transaction, items: Item[]) => Promise<Result[]>;

interface Gathering {
  items: unknown[];
  results: unknown[];
  run: () => Promise<unknown[]>;
}

const givenColumns = (table: EntityMetadata): Column[] => table.columns.filter((column) => !column.isGenerated);

/** What a write may do. It shares its transaction with other writes, so it must await nothing but the database. */
export class Transaction {
  private readonly gathered = new Map<object, Gathering>();
  private readonly appended = new Map<EntityMetadata, ObjectLiteral[]>();
  private readonly summed = new Map<EntityMetadata, Sums>();
  private readonly followUps: (() => void)[] = [];

  constructor(
    readonly manager: EntityManager,
    private readonly dialect: Dialect,
  ) {}

  /** Keeps other servers' writes that take the same lock waiting until this one has committed. */
  async lock(name: string): Promise<void> {
    if (this.dialect.lockStatement) await this.manager.query(this.dialect.lockStatement, [name]);
  }

  /** Inserts a row now, and returns its generated id. */
  async insert<Entity extends { id: number }>(entity: Type<Entity>, row: Omit<Entity, 'id'>): Promise<number> {
    const table = this.tableOf(entity);
    return this.dialect.firstIdOf(await this.insertRows(table, givenColumns(table), [row]), 1);
  }

  /** Inserts rows now, and returns their generated ids. */
  async insertMany<Entity extends { id: number }>(entity: Type<Entity>, rows: Omit<Entity, 'id'>[]): Promise<number[]> {
    const table = this.tableOf(entity);
    const ids: number[] = [];
    for (const chunk of chunksOf(rows, this.dialect.hasConsecutiveIds ? ROWS_PER_STATEMENT : 1)) {
      const firstId = this.dialect.firstIdOf(await this.insertRows(table, givenColumns(table), chunk), chunk.length);
      ids.push(...chunk.map((_row, index) => firstId + index));
    }
    return ids;
  }

  /** Inserts rows now, with the ids that they have. */
  async put<Entity extends object>(entity: Type<Entity>, rows: Row<Entity>[]): Promise<void> {
    const table = this.tableOf(entity);
    await this.insertInChunks(table, table.columns, rows);
  }

  /** Inserts a row just before the commit, in one statement with all the others for its table. */
  append<Entity extends { id: number }>(entity: Type<Entity>, row: Omit<Entity, 'id'>): void {
    const table = this.tableOf(entity);
    const rows = this.appended.get(table) ?? [];
    this.appended.set(table, rows);
    rows.push(row);
  }

  /** Adds to a row's amounts just before the commit, and creates the row if need be. */
  accumulate<Entity extends object, Amount extends keyof Entity & string>(
    entity: Type<Entity>,
    identity: Omit<Entity, NoInfer<Amount>>,
    amounts: Record<Amount, number>,
  ): void {
    const table = this.tableOf(entity);
    const amountNames = Object.keys(amounts) as Amount[];
    const sums = this.summed.get(table) ?? { amountNames, rows: new Map<string, ObjectLiteral>() };
    this.summed.set(table, sums);

    const key = JSON.stringify(table.primaryColumns.map((column): unknown => column.getEntityValue(identity)));
    const sum = sums.rows.get(key) as Record<Amount, number> | undefined;
    if (sum) for (const name of amountNames) sum[name] += amounts[name];
    else sums.rows.set(key, Object.assign({}, identity, amounts));
  }

  /** Has `work` run just before the commit, once for all the items that it was given. The result can be read after that. */
  gather<Item, Result>(work: BulkWork<Item, Result>, item: Item): () => Result {
    const items: Item[] = [];
    const gathering = this.gathered.get(work) ?? { items, results: [], run: () => work(this, items) };
    this.gathered.set(work, gathering);
    const index = gathering.items.push(item) - 1;
    return () => gathering.results[index] as Result;
  }

  /** For effects outside the database, such as dropping a cache. Not called after a rollback. */
  afterCommit(followUp: () => void): void {
    this.followUps.push(followUp);
  }

  committed(): void {
    for (const followUp of this.followUps) followUp();
  }

  /** Writes what `gather`, `append` and `accumulate` put off. */
  async flush(): Promise<void> {
    for (const gathering of this.gathered.values()) gathering.results = await gathering.run();
    for (const [table, rows] of this.appended) await this.insertInChunks(table, givenColumns(table), rows);
    // Servers that take row locks in one order do not deadlock on them.
    const summed = [...this.summed].sort(([a], [b]) => (a.tableName < b.tableName ? -1 : 1));
    for (const [table, { amountNames, rows }] of summed) {
      const amounts = table.columns.filter((column) => amountNames.includes(column.propertyName));
      const onConflict = this.dialect.addOnConflict(this.namesOf(table.primaryColumns), this.namesOf(amounts));
      const ordered = [...rows].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, row]) => row);
      await this.insertInChunks(table, table.columns, ordered, onConflict);
    }
    this.gathered.clear();
    this.appended.clear();
    this.summed.clear();
  }

  private async insertInChunks(
    table: EntityMetadata,
    columns: Column[],
    rows: ObjectLiteral[],
    suffix?: string,
  ): Promise<void> {
    for (const chunk of chunksOf(rows, ROWS_PER_STATEMENT)) await this.insertRows(table, columns, chunk, suffix);
  }

  // Not TypeORM's insert: in a long statement that writes numbers into the SQL, so SQLite would compile each anew.
  private insertRows(table: EntityMetadata, columns: Column[], rows: ObjectLiteral[], suffix = ''): Promise<unknown> {
    const { driver } = this.dialect.writer;
    const values: unknown[] = [];
    for (const row of rows)
      for (const column of columns) values.push(driver.preparePersistentValue(row[column.propertyName], column));
    const placeholders = Array<string>(rows.length).fill(`(${placeholdersFor(columns)})`);
    return this.manager.query(
      `INSERT INTO ${table.tableName} (${this.namesOf(columns).join(', ')}) VALUES ${placeholders.join(', ')} ${suffix}`,
      values,
    );
  }

  private tableOf(entity: Type): EntityMetadata {
    return this.dialect.writer.getMetadata(entity);
  }

  private namesOf(columns: Column[]): string[] {
    return columns.map((column) => this.dialect.writer.driver.escape(column.databaseName));
  }
}

/** An entity's columns as plain data, which may be copied and built without its class. */
export type Row<Entity> = { [Name in keyof Entity]: Entity[Name] };
