import { StartupError } from '@codex-fleet/backend/startup-error';
import { getMetadataArgsStorage } from 'typeorm';
import { ENTITIES } from '../../modules/entities';
import { SnakeCaseNaming } from '../../platform/database/snake-case-naming';
import type { RawRow, Snapshot } from '../../platform/database/snapshot';
import { sealedColumnOf } from '../../platform/secrets/sealed-column';
import type { Purpose, SecretBox } from '../../platform/secrets/secret-box';

interface Secret {
  table: string;
  column: string;
  purpose: Purpose;
  id: number;
  text: string;
}

const PLACES = ENTITIES.flatMap((entity) => {
  const sealed = sealedColumnOf(entity);
  const table = getMetadataArgsStorage().filterTables(entity)[0]?.name;
  return sealed && table
    ? { table, column: new SnakeCaseNaming().columnName(sealed.property), purpose: sealed.purpose }
    : [];
});

function open(box: SecretBox, { table, column, purpose }: (typeof PLACES)[number], row: RawRow): string {
  try {
    return box.open(purpose, String(row[column]));
  } catch {
    throw new StartupError(`The ${purpose} in row ${String(row.id)} of ${table} is damaged, and cannot be decrypted.`);
  }
}

/** Decrypts everything that is encrypted, a few values at a time. */
export async function* secretsIn(
  { tables, query }: Pick<Snapshot, 'tables' | 'query'>,
  box: SecretBox,
): AsyncGenerator<Secret> {
  for (const place of PLACES.filter(({ table }) => tables.includes(table))) {
    const sql = `SELECT id, ${place.column} FROM ${place.table} WHERE id > ? AND ${place.column} <> '' ORDER BY id LIMIT 50`;
    for (let rows = await query(sql, 0); rows.length > 0; rows = await query(sql, Number(rows.at(-1)?.id))) {
      for (const row of rows) yield { ...place, id: Number(row.id), text: open(box, place, row) };
    }
  }
}

/** Throws at the first one that does not open. */
export async function countSecrets(snapshot: Snapshot, box: SecretBox): Promise<number> {
  const secrets = secretsIn(snapshot, box);
  let count = 0;
  while (!(await secrets.next()).done) count++;
  return count;
}
