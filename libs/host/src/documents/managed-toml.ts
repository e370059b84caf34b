import { decodeText } from '@codex-fleet/util/decode-text';
import { parseToml, tomlFaultOf, type TomlTable } from '@codex-fleet/util/toml';
import { backUp, followLinks, readIfPresent, removeFile, writePrivately } from '../machine/files';
import type { Notify } from '../machine/notify';
import { editToml } from './toml-edit';
import { isSameValue, mergeToml, overridesTheUser } from './toml-merge';

const HOLDS_A_KEY = /Bearer [0-9a-f]{64}/;

export interface TomlChange {
  /** The fleet's keys as they were last merged, and as they are now. */
  base: TomlTable;
  fleet: TomlTable;
  /** Whether cdx has written this file before. */
  isTouched: boolean;
}

function read(path: string, bytes: Buffer): { text: string; table: TomlTable } {
  try {
    const text = decodeText(bytes);
    return { text, table: parseToml(text) };
  } catch (error) {
    const fault = tomlFaultOf(error);
    const cause = fault ? `line ${fault.line}: ${fault.reason}` : 'it is neither UTF-8 nor UTF-16';
    throw new Error(`${path} cannot be read (${cause})`, { cause: error });
  }
}

/** Empty if there is no such file. */
export const readTable = (path: string): TomlTable => read(path, readIfPresent(path) ?? Buffer.alloc(0)).table;

/** Merges the fleet's keys into one of Codex's config files. Returns whether it had to change. */
export function mergeIntoFile(path: string, { base, fleet, isTouched }: TomlChange, notify: Notify): boolean {
  const bytes = readIfPresent(path) ?? Buffer.alloc(0);
  const { text, table } = read(path, bytes);
  const merged = mergeToml(base, table, fleet);
  // Codex itself reads only UTF-8.
  const isUtf16 = bytes.includes(0);
  if (isSameValue(merged, table) && !isUtf16) return false;

  const edited = editToml(text, merged);
  if (text.trim() && (!isTouched || overridesTheUser(base, table, merged)))
    notify(`${path} now has the fleet's settings. What it held is saved as ${backUp(path, bytes)}`);
  const target = followLinks(path);
  if (target !== path && HOLDS_A_KEY.test(edited) && !HOLDS_A_KEY.test(text))
    notify(`${target} now holds this host's key, so keep it out of version control.`);
  if (edited.trim()) writePrivately(path, edited);
  else removeFile(path);
  return true;
}
