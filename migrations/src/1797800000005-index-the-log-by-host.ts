import type { MigrationInterface, QueryRunner } from 'typeorm';
import { SchemaBuilder } from './schema-builder';

const BY_HOST = { name: 'audit_log_by_host', columnNames: ['host_id', 'id'] };

export class IndexTheLogByHost implements MigrationInterface {
  name = 'IndexTheLogByHost1797800000005';

  async up(runner: QueryRunner): Promise<void> {
    await new SchemaBuilder(runner).addIndex('audit_log', BY_HOST);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.dropIndex('audit_log', BY_HOST.name);
  }
}
