import * as fleet from '@codex-fleet/api/commands';
import { resolve } from 'node:path';
import { processOptions } from './lifetime';
import { grouped, withProgress } from './progress';

const config = () => new fleet.Config(process.env);

function build(): fleet.Build {
  const { version, distDir } = processOptions();
  return new fleet.Build(version, distDir);
}

const whatNext = (): string =>
  config().runnerMode === 'off'
    ? 'With AUTH_RUNNER=off, hosts refresh the login themselves. When in doubt, sign in again.'
    : 'This server does not refresh the login until you confirm it in the console, or sign in again.';

export async function backup(file: string): Promise<void> {
  const { rows, keyId } = await withProgress((progress) => fleet.backUp(config(), resolve(file), progress));
  console.log(`Wrote ${grouped(rows)} rows to ${file}.`);
  console.log(
    `To restore it you need encryption key ${String(keyId)}, which is not in the backup. Keep a copy of the key in another place.`,
  );
}

export async function restore(file: string): Promise<void> {
  const rows = await withProgress((progress) => fleet.restore(config(), resolve(file), progress));
  console.log(`Restored ${grouped(rows)} rows. For one day, the server removes no idle hosts and no old records.`);
  console.log(`A ChatGPT login may have been refreshed since the backup. ${whatNext()}`);
}

export async function rotateKey(): Promise<void> {
  const { secrets, keyId, files } = await withProgress((progress) => fleet.rotateKey(config(), progress));
  console.log(`Key ${keyId} now encrypts all ${grouped(secrets)} values.`);
  console.log(
    files
      ? `Back up ${files.current}. Older backups need the former key, which is in ${files.former}.`
      : 'Set AUTH_ENCRYPTION_KEY to the new key on every server. Older backups need the former one.',
  );
}

export async function doctor(): Promise<void> {
  await fleet.diagnose(config(), build(), ({ level, text }) => {
    console.log(`${level.padEnd(8)} ${text}`);
    if (level === 'problem') process.exitCode = 1;
  });
}

export interface ImportFlags {
  dryRun?: true;
  keepWrappers?: true;
  withoutConfig?: true;
}

export async function importFleet(envFile: string, flags: ImportFlags): Promise<void> {
  const { tables, notes, problems, loginIsHeld } = await withProgress((progress) =>
    fleet.importFleet(config(), { envFile, build: build(), ...flags }, progress),
  );
  const line = (name: string, cells: string[], note = '') =>
    console.log(`${name.padEnd(24)}${cells.map((cell) => cell.padStart(11)).join('')}  ${note}`.trimEnd());
  line('Table', ['Rows', 'Imported', 'Removed', 'Kept here']);
  for (const { name, rows, imported, removed, kept, note } of tables)
    line(name, [rows, imported, removed, kept].map(grouped), note);
  console.log();
  for (const note of notes) console.log(`Note: ${note}`);
  for (const problem of problems) console.log(`This would stop the import: ${problem}`);
  if (problems.length > 0) process.exitCode = 1;
  if (flags.dryRun) {
    console.log('This was a dry run, and nothing has changed.');
    return;
  }
  console.log('Imported. For one day, the server removes no idle hosts and no old records.');
  if (loginIsHeld) console.log(`The old server may still use the login. ${whatNext()}`);
}
