import type { MigrationInterface, QueryRunner } from 'typeorm';
import { primary, SchemaBuilder } from './schema-builder';

const SUMS = [
  ...['total', 'input', 'output', 'cached', 'cache_write', 'reasoning'],
  ...['input_cost', 'cached_cost', 'output_cost', 'events', 'unpriced_events'],
];
const TABLES = ['usage_host_months', 'row_counts'];

export class SumUsageByMonth implements MigrationInterface {
  name = 'SumUsageByMonth1797800000007';

  async up(runner: QueryRunner): Promise<void> {
    const schema = new SchemaBuilder(runner);
    const { integer } = schema;
    await schema.createTable('usage_host_months', {
      month: primary(schema.string(7)),
      host_id: primary(integer),
      fqdn: schema.string(255),
      ...Object.fromEntries(SUMS.map((name) => [name, integer])),
    });
    await schema.createTable('row_counts', { name: primary(schema.string(64)), amount: integer });

    // MySQL keeps the rows of a run that was interrupted.
    for (const table of TABLES) await runner.query(`DELETE FROM ${table}`);
    await runner.query(`
      INSERT INTO usage_host_months (month, host_id, fqdn, ${SUMS.join()})
      SELECT SUBSTR(day, 1, 7), host_id, MAX(fqdn), ${SUMS.map((name) => `SUM(${name})`).join()}
      FROM usage_host_days GROUP BY SUBSTR(day, 1, 7), host_id`);
    await runner.query("INSERT INTO row_counts (name, amount) SELECT 'usage_ingests', COUNT(*) FROM usage_ingests");
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const table of TABLES) await runner.dropTable(table);
  }
}
