import { codexLacks, type CommandLine, configTomlPath } from '@codex-fleet/codex';
import { textOf } from '@codex-fleet/util/json';
import { parseToml, type TomlTable, type TomlValue, valueAt } from '@codex-fleet/util/toml';
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { readIfPresent } from '../machine/files';

const SYSTEM_CONFIG = '/etc/codex/config.toml';

/** A run of Codex that is about to start. */
export interface Run {
  line: CommandLine;
  codexHome: string;
  env: NodeJS.ProcessEnv;
  cwd: string;
  /** The one that it is given if `line` names none. */
  profile?: string;
  codexVersion?: string;
}

type Layer = (path: string[]) => TomlValue | undefined;

/** Parses the file only if it has the key's name in it, which for most runs it has not. */
function fileLayer(file: string): Layer {
  let text: string | undefined;
  let table: TomlTable | undefined;
  return (path) => {
    text ??= readIfPresent(file)?.toString() ?? '';
    return text.includes(path.at(-1) ?? '') ? valueAt((table ??= parseToml(text)), path) : undefined;
  };
}

/** As for Codex, a value that is not TOML is text. */
function valueOf(text: string): TomlValue | undefined {
  try {
    return parseToml(`value = ${text}`).value;
  } catch {
    return text.trim().replace(/^["']+|["']+$/g, '');
  }
}

function flagLayer(setting: string): Layer {
  const [name = '', ...value] = setting.split('=');
  const keys = name.trim().split('.');
  return (path) =>
    keys.every((key, index) => key === path[index])
      ? valueAt({ value: valueOf(value.join('=')) ?? '' }, ['value', ...path.slice(keys.length)])
      : undefined;
}

function firstIn(layers: Layer[], path: string[]): TomlValue | undefined {
  for (const layer of layers) {
    const value = layer(path);
    if (value !== undefined) return value;
  }
  return undefined;
}

const foldersUpFrom = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...foldersUpFrom(dirname(folder))];

/** The settings that a run will have. Reading one throws if a file that it needs is not TOML. */
export class RunConfig {
  /** In both lists, the first wins. */
  private readonly flags: Layer[];
  private readonly files: Layer[];

  constructor(private readonly run: Run) {
    const { line, codexHome, codexVersion } = run;
    const ignoresUser = line.has('--ignore-user-config');
    const main = ignoresUser ? [] : [fileLayer(configTomlPath(codexHome))];
    const profile = ignoresUser ? undefined : (line.valuesOf('-p', '--profile').at(-1) ?? run.profile);
    this.flags = line.valuesOf('-c', '--config').map(flagLayer).reverse();
    this.files = [...main, fileLayer(SYSTEM_CONFIG)];
    if (codexLacks(codexVersion, 'profileFiles')) {
      const name = profile ?? textOf(this.get('profile'));
      if (name) this.files.unshift((path) => firstIn(main, ['profiles', name, ...path]));
    } else if (profile) this.files.unshift(fileLayer(join(codexHome, `${profile}.config.toml`)));
  }

  /** For a key that a project's own config cannot set, such as the provider. */
  get(...path: string[]): TomlValue | undefined {
    return firstIn([...this.flags, ...this.files], path);
  }

  fromFlags(...path: string[]): TomlValue | undefined {
    return firstIn(this.flags, path);
  }

  /** For a key that a project can set, if it is trusted. Null when that is not plain to see. */
  withProject(...path: string[]): TomlValue | undefined | null {
    const { line, cwd, codexHome } = this.run;
    const flagged = this.fromFlags(...path);
    if (flagged !== undefined) return flagged;
    for (const folder of foldersUpFrom(resolve(cwd, line.valuesOf('-C', '--cd').at(-1) ?? ''))) {
      const own = join(folder, '.codex');
      const value = own === codexHome ? undefined : fileLayer(configTomlPath(own))(path);
      if (value !== undefined) return this.get('projects', folder, 'trust_level') === 'trusted' ? value : null;
      if (existsSync(join(folder, '.git'))) break;
    }
    return this.get(...path);
  }
}
