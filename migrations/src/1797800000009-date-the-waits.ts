import type { MigrationInterface, QueryRunner } from 'typeorm';
import { SchemaBuilder } from './schema-builder';

const TABLES = ['jobs', 'refresh_tokens'];

export class DateTheWaits implements MigrationInterface {
  name = 'DateTheWaits1797800000009';

  async up(runner: QueryRunner): Promise<void> {
    for (const table of TABLES) await new SchemaBuilder(runner).addIntegerColumn(table, 'written_at');
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const table of TABLES) await runner.query(`ALTER TABLE ${table} DROP COLUMN written_at`);
  }
}
