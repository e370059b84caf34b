import {
  inlineToml,
  isTable,
  parseToml,
  tomlKey,
  type TomlTable,
  type TomlValue,
  valueAt,
} from '@codex-fleet/util/toml';
import { type AST, getStaticTOMLValue, parseTOML } from 'toml-eslint-parser';
import { isSameValue } from './toml-merge';

interface Edit {
  from: number;
  to: number;
  text: string;
}

/** The keys above the first header, or a header with its keys. */
interface Section {
  path: string[];
  header?: AST.TOMLTable;
  pairs: AST.TOMLKeyValue[];
}

const startsWith = (path: string[], prefix: string[]): boolean => prefix.every((key, index) => path[index] === key);
const dotted = (path: string[]): string => path.map(tomlKey).join('.');
const pathOf = (section: Section, pair: AST.TOMLKeyValue): string[] => [
  ...section.path,
  ...getStaticTOMLValue(pair.key),
];

function sectionsOf(text: string): Section[] {
  const { body } = parseTOML(text, { tomlVersion: '1.1' }).body[0];
  return [
    { path: [], pairs: body.filter((node) => node.type === 'TOMLKeyValue') },
    ...body
      .filter((node) => node.type === 'TOMLTable')
      .map((header) => ({ path: getStaticTOMLValue(header.key), header, pairs: header.body })),
  ];
}

const apply = (text: string, edits: Edit[]): string =>
  edits
    .toSorted((a, b) => b.from - a.from)
    .reduce((edited, edit) => edited.slice(0, edit.from) + edit.text + edited.slice(edit.to), text);

const afterLine = (text: string, offset: number): number => text.indexOf('\n', offset) + 1 || text.length;

/** A comment on the same line stays. */
function removal(text: string, from: number, to: number): Edit {
  const lineEnd = afterLine(text, to);
  const comment = text.indexOf('#', to);
  if (comment >= 0 && comment < lineEnd) return { from, to: comment, text: '' };
  return { from: from === 0 ? 0 : text.lastIndexOf('\n', from - 1) + 1, to: lineEnd, text: '' };
}

function removeAndChange(text: string, wanted: TomlTable): string {
  const present = parseToml(text);
  const edits = sectionsOf(text).flatMap((section) => {
    const { path, header, pairs } = section;
    // An array of tables is one value: it stays as it is written, or goes as a whole.
    const index = header?.resolvedKey.findIndex((key) => typeof key === 'number') ?? -1;
    const array = index < 0 ? undefined : path.slice(0, index);
    if (array && isSameValue(valueAt(present, array), valueAt(wanted, array))) return [];
    if (header && (array || !isTable(valueAt(wanted, path)))) {
      const headerEnd = text.indexOf(']', header.key.range[1]) + (header.kind === 'array' ? 2 : 1);
      return [removal(text, header.range[0], headerEnd), ...pairs.map((pair) => removal(text, ...pair.range))];
    }
    return pairs.flatMap((pair) => {
      const value = valueAt(wanted, pathOf(section, pair));
      if (value === undefined) return removal(text, ...pair.range);
      const [from, to] = pair.value.range;
      return isSameValue(value, valueAt(present, pathOf(section, pair))) ? [] : { from, to, text: inlineToml(value) };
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

function insert(text: string, path: string[], pairs: [string, TomlValue][], newline: string): string {
  const linesFor = (prefix: string[]) =>
    pairs.map(([key, value]) => `${dotted([...prefix, key])} = ${inlineToml(value)}${newline}`).join('');
  // A table that was begun with dotted keys cannot also have a header.
  const home = sectionsOf(text).find(
    (section) =>
      startsWith(path, section.path) &&
      (section.path.length === path.length || section.pairs.some((pair) => startsWith(pathOf(section, pair), path))),
  );
  if (!home) return `${text}${/^\s*$|\n\r?\n$/.test(text) ? '' : newline}[${dotted(path)}]${newline}${linesFor([])}`;
  const last = home.pairs.at(-1) ?? home.header;
  const at = last ? afterLine(text, last.range[1]) : 0;
  return apply(text, [
    { from: at, to: at, text: linesFor(path.slice(home.path.length)) + (last || !/^\S/.test(text) ? '' : newline) },
  ]);
}

/** The text with as few changes as make it mean `wanted`. Comments, order, spacing and line ends stay. */
export function editToml(original: string, wanted: TomlTable): string {
  const newline = original.includes('\r\n') ? '\r\n' : '\n';
  let text = removeAndChange(original === '' || original.endsWith('\n') ? original : original + newline, wanted);
  for (const [path, pairs] of additions(wanted, parseToml(text), [])) text = insert(text, path, pairs, newline);
  if (!isSameValue(parseToml(text), wanted)) throw new Error('The file is written in a way that cdx cannot edit');
  return text;
}
