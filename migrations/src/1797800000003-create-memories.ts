import type { MigrationInterface, QueryRunner } from 'typeorm';
import { nullable, OWNED_BY_HOST, SchemaBuilder } from './schema-builder';

const INDEX = 'INSERT INTO memory_terms (rowid, terms) VALUES (new.id, new.terms);';
const UNINDEX = "INSERT INTO memory_terms (memory_terms, rowid, terms) VALUES ('delete', old.id, old.terms);";

const SQLITE_FULL_TEXT = [
  "CREATE VIRTUAL TABLE memory_terms USING fts5(terms, content = 'memories', content_rowid = 'id', tokenize = 'ascii')",
  `CREATE TRIGGER memories_inserted AFTER INSERT ON memories BEGIN ${INDEX} END`,
  `CREATE TRIGGER memories_deleted AFTER DELETE ON memories BEGIN ${UNINDEX} END`,
  `CREATE TRIGGER memories_updated AFTER UPDATE OF terms ON memories BEGIN ${UNINDEX} ${INDEX} END`,
];

export class CreateMemories implements MigrationInterface {
  name = 'CreateMemories1797800000003';

  async up(runner: QueryRunner): Promise<void> {
    const schema = new SchemaBuilder(runner);
    const { id, integer, text, isMysql } = schema;
    await schema.createTable(
      'memories',
      {
        id,
        host_id: nullable(integer),
        parked_for: nullable(schema.string(512)),
        parked_at: nullable(integer),
        name: schema.string(128),
        folded_name: schema.string(128),
        content: text,
        metadata: nullable(text),
        tags: text,
        folded_tags: text,
        terms: text,
        created_at: integer,
        updated_at: integer,
      },
      {
        ...OWNED_BY_HOST,
        indices: [
          { name: 'memories_by_name', columnNames: ['host_id', 'folded_name'], isUnique: true },
          { name: 'memories_by_time', columnNames: ['host_id', 'updated_at'] },
          { name: 'memories_parked', columnNames: ['parked_for'] },
          ...(isMysql ? [{ name: 'memories_by_terms', columnNames: ['terms'], isFulltext: true }] : []),
        ],
      },
    );
    for (const statement of isMysql ? [] : SQLITE_FULL_TEXT) await runner.query(statement);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE memories');
    await runner.query('DROP TABLE IF EXISTS memory_terms');
  }
}
