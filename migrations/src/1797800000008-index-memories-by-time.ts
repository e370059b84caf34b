import type { MigrationInterface, QueryRunner } from 'typeorm';
import { SchemaBuilder } from './schema-builder';

const NEWEST = { name: 'memories_newest', columnNames: ['updated_at'] };

export class IndexMemoriesByTime implements MigrationInterface {
  name = 'IndexMemoriesByTime1797800000008';

  up(runner: QueryRunner): Promise<void> {
    return new SchemaBuilder(runner).addIndex('memories', NEWEST);
  }

  down(runner: QueryRunner): Promise<void> {
    return runner.dropIndex('memories', NEWEST.name);
  }
}
