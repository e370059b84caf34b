import type { MigrationInterface, QueryRunner } from 'typeorm';
import { SchemaBuilder } from './schema-builder';

const TIMES = ['online_until', 'token_expires_at', 'token_warning_at'];

export class TrackHostServices implements MigrationInterface {
  name = 'TrackHostServices1797800000013';

  async up(runner: QueryRunner): Promise<void> {
    const schema = new SchemaBuilder(runner);
    await schema.addColumn('hosts', 'linked_to', 64);
    for (const column of TIMES) await schema.addIntegerColumn('hosts', column);
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const column of ['linked_to', ...TIMES]) await runner.query(`ALTER TABLE hosts DROP COLUMN ${column}`);
  }
}
