import type { MigrationInterface, QueryRunner } from 'typeorm';
import { SchemaBuilder } from './schema-builder';

const INGESTS_PER_PAGE = 200;
const IDS_PER_STATEMENT = 500;

/** An imported report's payload may be anything. */
function idsIn(payload: string): string[] {
  try {
    const { usages } = JSON.parse(payload) as { usages: { id?: unknown }[] };
    return usages.flatMap(({ id }) => (typeof id === 'string' ? id : []));
  } catch {
    return [];
  }
}

export class LinkReceiptsToIngests implements MigrationInterface {
  name = 'LinkReceiptsToIngests1797800000010';

  async up(runner: QueryRunner): Promise<void> {
    await new SchemaBuilder(runner).addIntegerColumn('usage_receipts', 'ingest_id');
    const page = `SELECT id, payload FROM usage_ingests WHERE id > ? ORDER BY id LIMIT ${INGESTS_PER_PAGE}`;
    for (let after = 0; ;) {
      const ingests = (await runner.query(page, [after])) as { id: number | string; payload: string }[];
      if (ingests.length === 0) return;
      const links = ingests.flatMap(({ id, payload }) => idsIn(payload).map((receipt) => [receipt, Number(id)]));
      for (let from = 0; from < links.length; from += IDS_PER_STATEMENT) {
        const some = links.slice(from, from + IDS_PER_STATEMENT);
        await runner.query(
          `UPDATE usage_receipts SET ingest_id = CASE id ${'WHEN ? THEN ? '.repeat(some.length)}END
           WHERE ingest_id IS NULL AND id IN (${some.map(() => '?').join()})`,
          [...some.flat(), ...some.map(([receipt]) => receipt)],
        );
      }
      after = Number(ingests.at(-1)?.id);
    }
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE usage_receipts DROP COLUMN ingest_id');
  }
}
