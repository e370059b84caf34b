import type { Build } from '@codex-fleet/backend/build';
import { AppServerError } from '@codex-fleet/codex';
import { checkConfig, type ConfigVerdict } from '@codex-fleet/runner';
import { isJsonObject } from '@codex-fleet/util/json';
import {
  inlineToml,
  isTable,
  parseToml,
  tomlKey,
  type TomlTable,
  type TomlValue,
  valueAt,
} from '@codex-fleet/util/toml';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { renderConfig } from '../../modules/documents/config/render';
import { normalizeSettings } from '../../modules/documents/config/settings';
import type { Draft } from '../../modules/documents/store/document-store';
import { createPrivateCodex } from '../../modules/runner/runner-codex';
import { Config } from '../../platform/config/config';
import { inScratchFolder } from '../shared/scratch-folder';
import type { ImportRun } from './import-run';
import type { PhpRow } from './php-row';

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** The PHP server appends `custom_toml` unchecked, so its file may be one that no host could be given. */
export function configIn(row: PhpRow): Draft | undefined {
  const [body, saved] = [row.text('body') ?? '', row.json('settings')];
  const settings = isJsonObject(saved) ? attempt(() => normalizeSettings(saved)) : undefined;
  // The builder shows only settings, so with none the next save would wipe the file.
  if (attempt(() => parseToml(body)))
    return { content: body, settings: settings ?? normalizeSettings({ custom_toml: body }) };
  return settings && attempt(() => ({ content: renderConfig(settings), settings }));
}

/** The dotted keys of `value` that the other config lacks, or sets otherwise. */
function lostIn(other: TomlTable, value: TomlValue, path: string[]): string[] {
  if (isTable(value)) return Object.entries(value).flatMap(([key, child]) => lostIn(other, child, [...path, key]));
  const [kept, text] = [valueAt(other, path), inlineToml(value)];
  return text === (kept === undefined ? '[]' : inlineToml(kept)) ? [] : [path.map(tomlKey).join('.')];
}

function noteWhatASaveLoses({ summary }: ImportRun, { content, settings }: Draft): void {
  const saved = attempt(() => parseToml(renderConfig(normalizeSettings(settings))));
  const lost = saved ? lostIn(saved, parseToml(content), []) : [];
  if (lost.length > 0)
    summary.note(
      `Hosts get the config as it is, but a save in the console would drop or change ${lost.join(', ')}. Add these to its custom TOML when you next save.`,
    );
}

/** In a folder of its own, because a dry run leaves the data folder alone. */
const askCodex = ({ variables }: Config, build: Build, content: string): Promise<ConfigVerdict> =>
  inScratchFolder(join(tmpdir(), 'codex-fleet-'), (DATA_DIR) =>
    checkConfig(createPrivateCodex(new Config({ ...variables, DATA_DIR }), build), parseToml(content)),
  );

/** For the config that every host is about to get. The old console offers values with which today's Codex does not start. */
export async function checkImportedConfig(run: ImportRun, draft: Draft): Promise<void> {
  const { summary } = run;
  noteWhatASaveLoses(run, draft);
  try {
    const { problem, warnings } = await askCodex(run.config, run.options.build, draft.content);
    for (const { key, reason } of warnings) summary.note(`In the config, ${key} ${reason}.`);
    if (problem)
      summary.problems.push(
        `${problem.key ? `The config's ${problem.key}` : 'The config'} would stop Codex from starting on every host: ${problem.reason.replace(/\.$/, '')}. ` +
          'Change it in the old console, or import with --without-config and write the config here before hosts call.',
      );
  } catch (error) {
    if (!(error instanceof AppServerError)) throw error;
    summary.note(`Codex has not checked the config: ${error.message}.`);
  }
}
