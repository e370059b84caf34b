import type { MigrationInterface, QueryRunner } from 'typeorm';
import { SchemaBuilder } from './schema-builder';

const FLAGS = ['skips_tls_checks', 'keeps_old_wrapper'];

export class AddHostSwitches implements MigrationInterface {
  name = 'AddHostSwitches1797800000011';

  async up(runner: QueryRunner): Promise<void> {
    const schema = new SchemaBuilder(runner);
    await schema.addIntegerColumn('hosts', 'idle_limit_minutes');
    for (const flag of FLAGS) await schema.addFlagColumn('hosts', flag);
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const column of ['idle_limit_minutes', ...FLAGS])
      await runner.query(`ALTER TABLE hosts DROP COLUMN ${column}`);
  }
}
