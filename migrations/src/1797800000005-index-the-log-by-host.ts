import { type MigrationInterface, type QueryRunner, TableIndex } from 'typeorm';

const BY_HOST = { name: 'audit_log_by_host', columnNames: ['host_id', 'id'] };

export class IndexTheLogByHost implements MigrationInterface {
  name = 'IndexTheLogByHost1797800000005';

  async up(runner: QueryRunner): Promise<void> {
    // MySQL keeps the index of a run that was interrupted.
    const exists = (await runner.getTable('audit_log'))?.indices.some(({ name }) => name === BY_HOST.name);
    if (!exists) await runner.createIndex('audit_log', new TableIndex(BY_HOST));
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.dropIndex('audit_log', BY_HOST.name);
  }
}
