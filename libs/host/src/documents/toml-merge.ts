import { inlineToml, isTable, tableAt, type TomlTable, type TomlValue, valueAt } from '@codex-fleet/util/toml';

/** Tables that stand for one choice among several, so that a mix of two would be neither. */
const isChoice = ([section, key]: string[]): boolean =>
  section === 'approval_policy' || (section === 'otel' && (key?.endsWith('exporter') ?? false));

const STDIO_KEYS = ['command', 'args', 'env', 'env_vars', 'cwd'];
const HTTP_KEYS = ['url', 'http_headers', 'env_http_headers', 'bearer_token_env_var', 'bearer_token'];

export function isSameValue(a: TomlValue | undefined, b: TomlValue | undefined): boolean {
  if (a === undefined || b === undefined) return a === b;
  if (isTable(a) && isTable(b))
    return Object.keys({ ...a, ...b }).every((key) => isSameValue(valueAt(a, [key]), valueAt(b, [key])));
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, index) => isSameValue(item, b[index]));
  return inlineToml(a) === inlineToml(b);
}

/** Codex refuses a server with keys of both transports, or of neither. */
function asWholeServer(server: TomlTable, fleet: TomlTable): TomlTable | undefined {
  const foreign = 'url' in fleet ? STDIO_KEYS : 'command' in fleet ? HTTP_KEYS : [];
  // A token of the user's would be sent in place of the fleet's.
  const rivals = 'Authorization' in tableAt(fleet, 'http_headers') ? ['bearer_token_env_var', 'bearer_token'] : [];
  const kept = Object.entries(server).filter(([key]) => key in fleet || ![...foreign, ...rivals].includes(key));
  return kept.some(([key]) => key === 'url' || key === 'command') ? Object.fromEntries(kept) : undefined;
}

type Side = TomlValue | undefined;

function mergeValue(base: Side, local: Side, fleet: Side, path: string[]): Side {
  if (fleet === undefined && base === undefined) return local;
  if (!isTable(local) || !isTable(fleet ?? base) || isChoice(path))
    return fleet ?? (isSameValue(local, base) ? undefined : local);

  const fleetTable = isTable(fleet) ? fleet : {};
  const merged = mergeToml(isTable(base) ? base : {}, local, fleetTable, path);
  if (fleet === undefined && Object.keys(merged).length === 0) return undefined;
  return path.length === 2 && path[0] === 'mcp_servers' ? asWholeServer(merged, fleetTable) : merged;
}

/**
 * The fleet's keys win. A key that the fleet has dropped goes, unless the user has changed it. Every other key stays.
 * @param base the fleet's config as it was last merged
 */
export function mergeToml(base: TomlTable, local: TomlTable, fleet: TomlTable, path: string[] = []): TomlTable {
  return Object.fromEntries(
    Object.keys({ ...local, ...fleet }).flatMap((key): [string, TomlValue][] => {
      const value = mergeValue(valueAt(base, [key]), valueAt(local, [key]), valueAt(fleet, [key]), [...path, key]);
      return value === undefined ? [] : [[key, value]];
    }),
  );
}

export type Leaf = [path: string[], value: TomlValue];

/** An empty table is one too. */
export const leavesOf = (table: TomlTable, path: string[] = []): Leaf[] =>
  Object.entries(table).flatMap(([key, value]): Leaf[] =>
    isTable(value) && Object.keys(value).length > 0 ? leavesOf(value, [...path, key]) : [[[...path, key], value]],
  );

/** Codex writes these at every `/model`, which is no edit worth a backup. */
const PASSING_CHOICES = ['model', 'model_reasoning_effort'];

/** The values that the user wrote, and that the merge changes or removes. */
export const overriddenBy = (base: TomlTable, local: TomlTable, merged: TomlTable): Leaf[] =>
  leavesOf(local).filter(([path, value]) => {
    const before = valueAt(base, path);
    const isPassing = PASSING_CHOICES.includes(path.at(-1) ?? '') && before !== undefined;
    return !isTable(value) && !isPassing && !isSameValue(value, before) && !isSameValue(value, valueAt(merged, path));
  });
