import type { MigrationInterface, QueryRunner } from 'typeorm';
import { nullable, SchemaBuilder, unique } from './schema-builder';

export class CreateDocuments implements MigrationInterface {
  name = 'CreateDocuments1797800000002';

  async up(runner: QueryRunner): Promise<void> {
    const schema = new SchemaBuilder(runner);
    const { id, integer, text, flag } = schema;
    const path = schema.string(300);
    const revision = {
      id,
      kind: schema.string(16),
      name: schema.string(255),
      sha256: schema.string(64),
      size_bytes: integer,
      sealed_body: text,
      description: nullable(text),
      argument_hint: nullable(text),
      retired: flag,
      author: text,
      source_host_id: nullable(integer),
      saved_at: integer,
    };
    await schema.createTable('documents', { ...revision, path: unique(path) });
    await schema.createTable(
      'document_versions',
      { ...revision, path },
      { indices: [{ name: 'document_versions_by_path', columnNames: ['path', 'id'] }] },
    );
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.dropTable('document_versions');
    await runner.dropTable('documents');
  }
}
