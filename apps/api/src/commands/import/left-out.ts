import { countRows, type Snapshot } from '../../platform/database/snapshot';
import type { ImportRun } from './import-run';
import { isKnownSetting } from './import-settings';
import type { PhpSettings } from './php-settings';
import { PHP_TABLES, USUAL_COLUMNS } from './php-tables';

const quoted = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

async function otherColumnsWithData(snapshot: Snapshot, table: string, known: string): Promise<string[]> {
  const [row = {}] = await snapshot.query(`SELECT * FROM ${table} LIMIT 1`);
  const taken = `${USUAL_COLUMNS} ${known}`.split(/\s+/);
  const found: string[] = [];
  for (const column of Object.keys(row).filter((name) => !taken.includes(name))) {
    const holdsData = `CAST(${quoted(column)} AS CHAR) NOT IN ('', '0', '[]', '{}')`;
    if ((await countRows(snapshot, table, holdsData)) > 0) found.push(`${table}.${column}`);
  }
  return found;
}

/** Names whatever holds data and is not imported, since a later PHP server may have more than the import knows. */
export async function noteLeftOut({ source, summary, config }: ImportRun, { variables }: PhpSettings): Promise<void> {
  const { snapshot } = source;
  const note = (names: string[], sentence: (list: string) => string) => {
    if (names.length > 0) summary.note(sentence(names.join(', ')));
  };
  const [tables, columns]: [string[], string[]] = [[], []];
  for (const table of snapshot.tables.toSorted()) {
    const known = Object.hasOwn(PHP_TABLES, table) ? PHP_TABLES[table] : undefined;
    if (known?.columns) columns.push(...(await otherColumnsWithData(snapshot, table, known.columns)));
    else if (!known && (await snapshot.query(`SELECT 1 FROM ${quoted(table)} LIMIT 1`)).length > 0) tables.push(table);
  }
  note(tables, (list) => `These tables hold data, and are left out: ${list}.`);
  note(columns, (list) => `These columns hold data, and are left out: ${list}.`);

  const settings = (await source.select('versions')).filter((row) => row.text('version') !== null);
  const unknown = settings.flatMap((row) => row.text('name') ?? []).filter((name) => !isKnownSetting(name));
  note(unknown.sort(), (list) => `These settings are left out: ${list}.`);

  const skills = (await source.select('skills')).filter((row) => row.text('deleted_at') === null);
  note(
    skills.flatMap((row) => row.text('slug') ?? []),
    (list) => `These skills are left out: ${list}. Hosts keep the copies that they have, and new hosts get none.`,
  );
  note(
    variables.filter((name) => !config.variables[name]),
    (list) =>
      `The old .env sets these, and this server's environment does not: ${list}. Set those that you still want.`,
  );
}
