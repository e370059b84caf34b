import { isTable, tableAt, type TomlTable, withoutKey } from '@codex-fleet/util/toml';
import type { PrivateCodex } from './private-codex';

const MAX_WARNINGS = 20;
const MAX_KEYS_TRIED = 100;

/** Loads the config as a host's Codex will, and starts nothing. */
const LOAD = ['features', 'list'];
/** Only the app-server names unknown keys. The missing provider stops it before it acts on the config. */
const FIND_UNKNOWN_KEY = [
  'app-server',
  '--strict-config',
  '--listen',
  'off',
  '-c',
  'model_provider="no such provider"',
];

export interface ConfigFinding {
  /** Dotted. Empty if Codex's complaint fits no one key. */
  key: string;
  reason: string;
}

export interface ConfigVerdict {
  /** What would stop Codex from starting. */
  problem?: ConfigFinding;
  warnings: ConfigFinding[];
}

type Ask = (config: TomlTable, args: string[]) => Promise<string | undefined>;

/** Codex joins a path with dots and quotes nothing, and a key may itself hold dots. */
function pathOf(table: TomlTable, dotted: string): string[] | undefined {
  if (Object.hasOwn(table, dotted)) return [dotted];
  for (const name of Object.keys(table).filter((key) => dotted.startsWith(`${key}.`))) {
    const rest = pathOf(tableAt(table, name), dotted.slice(name.length + 1));
    if (rest) return [name, ...rest];
  }
  return undefined;
}

/** Codex does not always name the key, and then it is the one without which the complaint goes away. */
async function findFaultyKey(ask: Ask, config: TomlTable, errorText: string): Promise<ConfigFinding> {
  const [, reason = errorText, named] = /^[^]*Caused by:\s*([^]*?)(?:\s+in `(.*)`)?\s*$/.exec(errorText) ?? [];
  if (named) return { key: named, reason };
  for (const key of Object.keys(config).slice(0, MAX_KEYS_TRIED)) {
    if ((await ask(withoutKey(config, [key]), LOAD)) !== errorText) return { key, reason };
  }
  return { key: '', reason };
}

async function firstProblem(
  ask: Ask,
  config: TomlTable,
  warnings: ConfigFinding[],
): Promise<ConfigFinding | undefined> {
  const errorText = await ask(config, LOAD);
  if (errorText === undefined) return undefined;
  const finding = await findFaultyKey(ask, config, errorText);
  const path = pathOf(config, finding.key);
  // A file that the config names has to be on the hosts, not here.
  if (!path || !/\(os error (2|13)\)/.test(errorText)) return finding;
  warnings.push({ key: finding.key, reason: 'names a file that every host must have, or its Codex will not start' });
  return firstProblem(ask, withoutKey(config, path), warnings);
}

async function unknownKeys(ask: Ask, config: TomlTable, most: number): Promise<ConfigFinding[]> {
  const key = most > 0 && /unknown configuration field `(.*)`/.exec((await ask(config, FIND_UNKNOWN_KEY)) ?? '')?.[1];
  if (!key) return [];
  const path = pathOf(config, key);
  const others = path ? await unknownKeys(ask, withoutKey(config, path), most - 1) : [];
  return [{ key, reason: 'is unknown to Codex, which ignores it' }, ...others];
}

/** Asks real Codex what it makes of a config.toml, and of each profile in it. */
export function checkConfig(codex: PrivateCodex, config: TomlTable): Promise<ConfigVerdict> {
  return codex.inTemporaryHome(async (home) => {
    const ask: Ask = (candidate, args) => codex.complaintOf(home, candidate, args);
    const warnings: ConfigFinding[] = [];
    const problem = await firstProblem(ask, config, warnings);
    if (problem) return { problem, warnings };

    for (const [name, profile] of Object.entries(tableAt(config, 'profiles'))) {
      const inProfile = isTable(profile) && (await firstProblem(ask, { ...config, ...profile }, []));
      if (inProfile) return { problem: { ...inProfile, key: `profiles.${name}.${inProfile.key}` }, warnings };
    }
    // On a host each profile is a file of its own, where it may have any key that config.toml may.
    const unknown = await unknownKeys(ask, withoutKey(withoutKey(config, ['profile']), ['profiles']), MAX_WARNINGS);
    for (const [name, profile] of Object.entries(tableAt(config, 'profiles'))) {
      const inProfile = isTable(profile) ? await unknownKeys(ask, profile, MAX_WARNINGS - unknown.length) : [];
      unknown.push(...inProfile.map((finding) => ({ ...finding, key: `profiles.${name}.${finding.key}` })));
    }
    return { warnings: [...warnings, ...unknown] };
  });
}
