import {
  inlineToml,
  isTable,
  parseToml,
  tomlKey,
  type TomlTable,
  type TomlValue,
  valueAt,
} from '@codex-fleet/util/toml';
import { isSameValue } from './toml-merge';
import { afterLine, type Section, sectionsOf, type Span } from './toml-outline';

interface Edit extends Span {
  text: string;
}

export const dotted = (path: string[]): string => path.map(tomlKey).join('.');

function apply(text: string, edits: Edit[]): string {
  let [edited, at] = ['', 0];
  for (const edit of edits.toSorted((a, b) => a.from - b.from)) {
    edited += text.slice(at, edit.from) + edit.text;
    at = edit.to;
  }
  return edited + text.slice(at);
}

/** A comment on the same line stays. */
function removal(text: string, { from, to }: Span): Edit {
  const lineEnd = afterLine(text, to);
  const comment = text.slice(to, lineEnd).indexOf('#');
  if (comment >= 0) return { from, to: to + comment, text: '' };
  return { from: from === 0 ? 0 : text.lastIndexOf('\n', from - 1) + 1, to: lineEnd, text: '' };
}

const prefixesOf = (path: string[]): string[][] => path.map((_key, index) => path.slice(0, index + 1));

function removeAndChange(text: string, wanted: TomlTable): string {
  const present = parseToml(text);
  // Remembered, because each item of an array of tables asks about the whole array.
  const same = new Map<string, boolean>();
  const isKept = (path: string[]): boolean => {
    const isSame = same.get(dotted(path)) ?? isSameValue(valueAt(present, path), valueAt(wanted, path));
    same.set(dotted(path), isSame);
    return isSame;
  };
  const edits = sectionsOf(text).flatMap(({ path, header, pairs }) => {
    // An array of tables is one value: it stays as it is written, or goes as a whole.
    const array = prefixesOf(path).find((prefix) => Array.isArray(valueAt(present, prefix)));
    if (array && isKept(array)) return [];
    if (header && (array || !isTable(valueAt(wanted, path))))
      return [header, ...pairs].map((span) => removal(text, span));
    return pairs.flatMap((pair) => {
      const value = valueAt(wanted, pair.path);
      if (value === undefined) return removal(text, pair);
      return isKept(pair.path) ? [] : { from: pair.valueFrom, to: pair.to, text: inlineToml(value) };
    });
  });
  return apply(text, edits);
}

/** For each table that lacks something, its path and the pairs that it lacks. */
function* additions(
  wanted: TomlTable,
  present: TomlValue | undefined,
  path: string[],
): Generator<[string[], [string, TomlValue][]]> {
  const has = (key: string) => (isTable(present) ? valueAt(present, [key]) : undefined);
  const entries = Object.entries(wanted);
  // Below a server or a provider, tables read better inline.
  const isSection = (key: string, value: TomlValue) =>
    isTable(value) && (has(key) !== undefined || (path.length < 2 && Object.keys(value).length > 0));
  const lacking = entries.filter(([key, value]) => has(key) === undefined && !isSection(key, value));
  if (lacking.length > 0) yield [path, lacking];
  for (const [key, value] of entries)
    if (isTable(value) && isSection(key, value)) yield* additions(value, has(key), [...path, key]);
}

/** The section that each table's keys must go in. One that was begun with dotted keys cannot also have a header. */
function homesIn(text: string): Map<string, Section> {
  const homes = new Map<string, Section>();
  for (const section of sectionsOf(text).reverse()) {
    const begun = section.pairs.flatMap(({ path }) => prefixesOf(path).slice(section.path.length));
    for (const path of [section.path, ...begun]) homes.set(dotted(path), section);
  }
  return homes;
}

function add(text: string, wanted: TomlTable, newline: string): string {
  const homes = homesIn(text);
  const [edits, tables]: [Edit[], string[]] = [[], []];
  for (const [path, pairs] of additions(wanted, parseToml(text), [])) {
    const home = homes.get(dotted(path));
    const prefix = home ? path.slice(home.path.length) : [];
    const lines = pairs.map(([key, value]) => `${dotted([...prefix, key])} = ${inlineToml(value)}${newline}`).join('');
    const last = home?.pairs.at(-1) ?? home?.header;
    const at = last ? afterLine(text, last.to) : 0;
    if (home) edits.push({ from: at, to: at, text: lines + (last || !/^\S/.test(text) ? '' : newline) });
    else tables.push(`[${dotted(path)}]${newline}${lines}`);
  }
  const edited = apply(text, edits);
  const gap = tables.length === 0 || !edited.trim() || /\n\r?\n$/.test(edited.slice(-3)) ? '' : newline;
  return edited + gap + tables.join(newline);
}

export const newlineOf = (text: string): string => (text.includes('\r\n') ? '\r\n' : '\n');

/** The text with as few changes as make it mean `wanted`. Comments, order, spacing and line ends stay. */
export function editToml(original: string, wanted: TomlTable): string {
  const newline = newlineOf(original);
  const whole = original === '' || original.endsWith('\n') ? original : original + newline;
  const text = add(removeAndChange(whole, wanted), wanted, newline);
  if (!isSameValue(parseToml(text), wanted)) throw new Error('The file is written in a way that cdx cannot edit');
  return text;
}
