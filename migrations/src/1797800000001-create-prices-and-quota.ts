import type { MigrationInterface, QueryRunner } from 'typeorm';
import { nullable, SchemaBuilder } from './schema-builder';

export class CreatePricesAndQuota implements MigrationInterface {
  name = 'CreatePricesAndQuota1797800000001';

  async up(runner: QueryRunner): Promise<void> {
    const schema = new SchemaBuilder(runner);
    const { id, integer, text } = schema;
    await schema.createTable('price_changes', {
      id,
      source: schema.string(16),
      model: schema.string(380),
      price: nullable(text),
      created_at: integer,
    });
    await schema.createTable(
      'quota_readings',
      { id, account: schema.string(64), reading: text, created_at: integer },
      { indices: [{ name: 'quota_readings_by_account', columnNames: ['account', 'created_at'] }] },
    );
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.dropTable('quota_readings');
    await runner.dropTable('price_changes');
  }
}
