import type { MigrationInterface, QueryRunner } from 'typeorm';
import { nullable, primary, SchemaBuilder } from './schema-builder';

export class CreateAlertsAndImports implements MigrationInterface {
  name = 'CreateAlertsAndImports1797800000006';

  async up(runner: QueryRunner): Promise<void> {
    const schema = new SchemaBuilder(runner);
    const { id, integer, text } = schema;
    await schema.createTable('webhooks', { id, format: schema.string(16), sealed_url: text, created_at: integer });
    await schema.createTable(
      'alert_deliveries',
      {
        id,
        webhook_id: integer,
        subject: schema.string(64),
        occasion: nullable(schema.string(128)),
        alert: text,
        attempts: integer,
        due_at: nullable(integer),
        error: nullable(text),
        created_at: integer,
      },
      {
        indices: [
          { name: 'alert_deliveries_once', columnNames: ['webhook_id', 'subject', 'occasion'], isUnique: true },
          { name: 'alert_deliveries_due', columnNames: ['due_at'] },
        ],
      },
    );
    await schema.createTable('imported_items', {
      source_table: primary(schema.string(32)),
      item: primary(schema.string(512)),
      fingerprint: schema.string(64),
    });
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const table of ['imported_items', 'alert_deliveries', 'webhooks']) await runner.dropTable(table);
  }
}
