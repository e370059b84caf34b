import {
  type QueryRunner,
  Table,
  type TableColumnOptions,
  TableIndex,
  type TableIndexOptions,
  type TableOptions,
} from 'typeorm';

type Column = Omit<TableColumnOptions, 'name'>;

export const nullable = (column: Column): Column => ({ ...column, isNullable: true });
export const primary = (column: Column): Column => ({ ...column, isPrimary: true });
export const unique = (column: Column): Column => ({ ...column, isUnique: true });

export const OWNED_BY_HOST = {
  foreignKeys: [
    { columnNames: ['host_id'], referencedTableName: 'hosts', referencedColumnNames: ['id'], onDelete: 'CASCADE' },
  ],
};

/** Column types that behave alike on SQLite, MySQL and MariaDB. Released migrations rely on every one of them. */
export class SchemaBuilder {
  /** Counts, ids, and times as milliseconds since 1970. */
  readonly integer: Column;
  readonly id: Column;
  readonly flag: Column = { type: 'boolean' };
  readonly text: Column;
  readonly isMysql: boolean;
  private readonly encoding: Partial<Column>;

  constructor(private readonly runner: QueryRunner) {
    const mysql = runner.dataSource.options.type === 'mysql';
    this.isMysql = mysql;
    // MySQL's default collations take `Key`, `key` and `Kéy` for one value.
    this.encoding = mysql ? { charset: 'utf8mb4', collation: 'utf8mb4_bin' } : {};
    this.integer = { type: mysql ? 'bigint' : 'integer' };
    this.id = { ...this.integer, isPrimary: true, isGenerated: true, generationStrategy: 'increment' };
    this.text = { type: mysql ? 'mediumtext' : 'text', ...this.encoding };
  }

  string(length: number): Column {
    return { type: 'varchar', length: String(length), ...this.encoding };
  }

  /** A nullable string. Plain SQL, because on SQLite TypeORM would rebuild the table, and its dependants' rows would go. */
  async addColumn(table: string, name: string, length: number): Promise<void> {
    if (await this.runner.hasColumn(table, name)) return;
    const encoding = this.isMysql ? 'CHARACTER SET utf8mb4 COLLATE utf8mb4_bin' : '';
    await this.runner.query(`ALTER TABLE ${table} ADD COLUMN ${name} varchar(${length}) ${encoding} NULL`);
  }

  async addIntegerColumn(table: string, name: string): Promise<void> {
    if (!(await this.runner.hasColumn(table, name)))
      await this.runner.query(`ALTER TABLE ${table} ADD COLUMN ${name} ${this.integer.type} NULL`);
  }

  /** Off in the rows that exist. */
  async addFlagColumn(table: string, name: string): Promise<void> {
    if (!(await this.runner.hasColumn(table, name)))
      await this.runner.query(`ALTER TABLE ${table} ADD COLUMN ${name} boolean NOT NULL DEFAULT 0`);
  }

  /** MySQL keeps the index of a run that was interrupted. */
  async addIndex(table: string, index: TableIndexOptions): Promise<void> {
    const exists = (await this.runner.getTable(table))?.indices.some(({ name }) => name === index.name);
    if (!exists) await this.runner.createIndex(table, new TableIndex(index));
  }

  /** MySQL cannot roll a schema change back, so a table left by an interrupted run is kept. */
  async createTable(
    name: string,
    columns: Record<string, Column>,
    options: Pick<TableOptions, 'indices' | 'foreignKeys'> = {},
  ): Promise<void> {
    const named = Object.entries(columns).map(([columnName, column]) => ({ name: columnName, ...column }));
    await this.runner.createTable(new Table({ name, columns: named, ...options }), true);
  }
}
