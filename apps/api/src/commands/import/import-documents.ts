import { SLASH_COMMAND_NAME } from '@codex-fleet/contracts';
import {
  AGENTS,
  CONFIG,
  type DocumentName,
  DocumentStore,
  type Draft,
  slashCommand,
  stateOf,
} from '../../modules/documents/store/document-store';
import { checkImportedConfig, configIn } from './import-config';
import { importItem } from './import-item';
import { hostOf, type ImportRun } from './import-run';
import type { PhpRow } from './php-row';

type Version = [row: PhpRow, draft: Draft];

/** @param versions oldest first, and ending in the current one */
async function importDocument(run: ImportRun, table: string, name: DocumentName, versions: Version[]): Promise<void> {
  const [, latest] = versions.at(-1) ?? [];
  if (!latest) return;
  const store = new DocumentStore(run.database, run.secrets, run.audit);
  const current = await store.lock(run.tx, name);
  const item = {
    table,
    key: name.name.toLowerCase(),
    there: stateOf(latest),
    here: current ? store.stateOf(current) : undefined,
  };
  await importItem(run, item, async () => {
    if (name === CONFIG) await checkImportedConfig(run, latest);
    for (const [row, draft] of versions) {
      const host = hostOf(run, row, 'source_host_id');
      const savedAt = row.time('deleted_at') ?? row.time('updated_at') ?? row.time('created_at') ?? Date.now();
      const author = host ? `host ${host.fqdn}` : 'admin';
      await store.put(run.tx, name, draft, { author, sourceHostId: host?.hostId ?? null, savedAt });
    }
    run.summary.count(table, 'imported', versions.length - 1);
  });
}

/** The row with the highest id is the document, and the others are its history. */
async function importWithHistory(
  run: ImportRun,
  table: string,
  name: DocumentName,
  read: (row: PhpRow) => Draft | undefined,
): Promise<void> {
  const mark = run.marks[table] ?? 0;
  // The last one taken is read again, since it may have been changed in place.
  const rows = await run.source.select(table, 'WHERE id >= ? ORDER BY id', mark);
  const versions = rows
    .filter((row) => row.id > mark || rows.length === 1)
    .flatMap((row): Version[] => {
      const draft = read(row);
      if (!draft) run.summary.note(`Row ${row.id} of ${table} is not valid TOML, and is left out.`);
      return draft ? [[row, draft]] : [];
    });
  await importDocument(run, table, name, versions);
  run.marks[table] = rows.at(-1)?.id ?? mark;
}

export async function importDocuments(run: ImportRun): Promise<void> {
  await importWithHistory(run, 'agents_documents', AGENTS, (row) => ({ content: row.text('body') ?? '' }));
  if (run.options.withoutConfig) run.summary.note('The config is left out, as you asked.');
  else await importWithHistory(run, 'client_config_documents', CONFIG, configIn);
  for await (const row of run.source.rows('slash_commands')) {
    const filename = row.text('filename') ?? '';
    const draft = {
      content: row.text('prompt') ?? '',
      description: row.text('description'),
      argumentHint: row.text('argument_hint'),
      retired: row.text('deleted_at') !== null,
    };
    if (SLASH_COMMAND_NAME.test(filename))
      await importDocument(run, 'slash_commands', slashCommand(filename), [[row, draft]]);
    else run.summary.note(`Row ${row.id} of slash_commands has a name that is no safe file name, and is left out.`);
  }
}
