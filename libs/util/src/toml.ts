import { parse, TomlDate, TomlError } from 'smol-toml';
import { isJsonObject } from './json';

/** Integers are bigints and floats are numbers, so that `1.0` stays a float. */
export type TomlValue = string | boolean | bigint | number | TomlDate | TomlValue[] | TomlTable;
export interface TomlTable {
  [key: string]: TomlValue;
}

export const isTable = (value: unknown): value is TomlTable => isJsonObject(value) && !(value instanceof TomlDate);
export const tableAt = (table: TomlTable, key: string): TomlTable => {
  const value = Object.hasOwn(table, key) ? table[key] : undefined;
  return isTable(value) ? value : {};
};

export function valueAt(table: TomlTable, path: string[]): TomlValue | undefined {
  return path.reduce<TomlValue | undefined>(
    (value, key) => (isTable(value) && Object.hasOwn(value, key) ? value[key] : undefined),
    table,
  );
}

/** A copy without the key at this path. */
export function withoutKey(table: TomlTable, [name, ...rest]: string[]): TomlTable {
  return Object.fromEntries(
    Object.entries(table).flatMap(([key, value]): [string, TomlValue][] => {
      if (key !== name) return [[key, value]];
      return rest.length === 0 ? [] : [[key, isTable(value) ? withoutKey(value, rest) : value]];
    }),
  );
}

export const MAX_DEPTH = 32;

export const parseToml = (text: string): TomlTable => parse(text, { integersAsBigInt: true, maxDepth: MAX_DEPTH });

/** Where and why `parseToml` failed, without the rest of its message, which quotes the text and so may hold a token. */
export function tomlFaultOf(error: unknown): { line: number; column: number; reason: string } | undefined {
  if (!(error instanceof TomlError)) return undefined;
  const [reason = ''] = error.message.replace('Invalid TOML document: ', '').split('\n');
  return { line: error.line, column: error.column, reason };
}

/** Tables whose own sub-tables existing clients expect inline, even when they hold nothing else. */
const INLINE_CHILDREN = ['otel', 'shell_environment_policy'];

// A JSON string is a TOML string, but for DEL and half a surrogate pair.
const quoted = (text: string): string =>
  JSON.stringify(text.replace(/\p{Cs}/gu, '\ufffd')).replaceAll('\x7f', '\\u007f');
export const tomlKey = (name: string): string => (/^[\w-]+$/.test(name) ? name : quoted(name));

function floatOf(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  return /^-?\d+$/.test(String(value)) ? `${value}.0` : String(value);
}

export function inlineToml(value: TomlValue): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'number') return floatOf(value);
  if (typeof value !== 'object') return String(value);
  if (value instanceof TomlDate) return value.toISOString();
  if (Array.isArray(value)) return `[${value.map(inlineToml).join(', ')}]`;
  const pairs = pairsOf(value);
  return pairs.length > 0 ? `{ ${pairs.join(', ')} }` : '{}';
}

const pairsOf = (table: TomlTable): string[] =>
  Object.entries(table).map(([name, value]) => `${tomlKey(name)} = ${inlineToml(value)}`);

function sectionsOf(name: string, table: TomlTable): string[][] {
  const children = Object.entries(table);
  const isGroup =
    children.length > 0 && !INLINE_CHILDREN.includes(name) && children.every(([, child]) => isTable(child));
  if (!isGroup) return [[`[${tomlKey(name)}]`, ...pairsOf(table)]];
  return children.map(([child]) => [`[${tomlKey(name)}.${tomlKey(child)}]`, ...pairsOf(tableAt(table, child))]);
}

/**
 * Not smol-toml's own writer, because existing clients look for these exact lines: `args = ["x"]`,
 * and `http_headers` inline. Every key and value goes through one escape, so no text can add a key.
 */
export function writeToml(document: TomlTable): string {
  const entries = Object.entries(document);
  const topLevel = pairsOf(Object.fromEntries(entries.filter(([, value]) => !isTable(value))));
  const sections = entries.flatMap(([name, value]) => (isTable(value) ? sectionsOf(name, value) : []));
  return `${[topLevel, ...sections]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}
