import type { MigrationInterface, QueryRunner } from 'typeorm';
import { nullable, primary, SchemaBuilder } from './schema-builder';

export class BrokerTheLogin implements MigrationInterface {
  name = 'BrokerTheLogin1797800000004';

  async up(runner: QueryRunner): Promise<void> {
    const schema = new SchemaBuilder(runner);
    await schema.addColumn('hosts', 'credential_mode', 16);
    await schema.addColumn('auth_versions', 'source', 16);
    await schema.createTable('refresh_tokens', {
      token_hash: primary(schema.string(64)),
      state: schema.string(16),
      attempt: schema.string(36),
      hold_until: schema.integer,
      failures: schema.integer,
      reason: nullable(schema.text),
    });
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.dropTable('refresh_tokens');
    await runner.query('ALTER TABLE auth_versions DROP COLUMN source');
    await runner.query('ALTER TABLE hosts DROP COLUMN credential_mode');
  }
}
