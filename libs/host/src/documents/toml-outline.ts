// Says where things are in a text that is known to be TOML. smol-toml gives no positions, and toml-eslint-parser, which
// does, overflows the stack on a long string.
import { isTable, parseToml, type TomlValue } from '@codex-fleet/util/toml';

export interface Span {
  from: number;
  to: number;
}

export interface Pair extends Span {
  /** From the top of the document. */
  path: string[];
  valueFrom: number;
}

/** The keys above the first header, or a header with its keys. */
export interface Section {
  path: string[];
  header?: Span;
  pairs: Pair[];
}

const BLANK = ' \t\r\n';

export const afterLine = (text: string, offset: number): number => text.indexOf('\n', offset) + 1 || text.length;

function afterString(text: string, from: number): number {
  const quote = text.charAt(from);
  const mark = text.startsWith(quote.repeat(3), from) ? quote.repeat(3) : quote;
  let at = from + mark.length;
  while (at < text.length && !text.startsWith(mark, at)) at += quote === '"' && text[at] === '\\' ? 2 : 1;
  at += mark.length;
  // A multi-line string may end in quotes of its own.
  while (mark !== quote && text[at] === quote) at++;
  return at;
}

/** Goes on to the first of these characters that is in no string and no bracket. Leaves out blanks before it. */
function endBefore(stops: string, text: string, from: number): number {
  let [at, end, depth] = [from, from, 0];
  while (at < text.length) {
    const character = text.charAt(at);
    if (depth === 0 && stops.includes(character)) break;
    if (character === '#') at = afterLine(text, at);
    else if (BLANK.includes(character)) at++;
    else {
      depth += Number('[{'.includes(character)) - Number(']}'.includes(character));
      end = at = `"'`.includes(character) ? afterString(text, at) : at + 1;
    }
  }
  return end;
}

function keysOf(dotted: string): string[] {
  const keys: string[] = [];
  let value: TomlValue | undefined = parseToml(`${dotted} = 0`);
  while (isTable(value)) {
    const [key = '', child]: [string?, TomlValue?] = Object.entries(value)[0] ?? [];
    keys.push(key);
    value = child;
  }
  return keys;
}

export function sectionsOf(text: string): Section[] {
  let section: Section = { path: [], pairs: [] };
  const sections = [section];
  for (let from = 0; from < text.length;) {
    const character = text.charAt(from);
    if (character === '#') from = afterLine(text, from);
    else if (BLANK.includes(character)) from++;
    else if (character === '[') {
      const to = endBefore('#\n', text, from);
      section = { path: keysOf(text.slice(from, to).replace(/^\[\[?|\]\]?$/g, '')), header: { from, to }, pairs: [] };
      sections.push(section);
      from = to;
    } else {
      const keyEnd = endBefore('=', text, from);
      let valueFrom = text.indexOf('=', keyEnd) + 1;
      while (text[valueFrom] === ' ' || text[valueFrom] === '\t') valueFrom++;
      const to = endBefore('#\n', text, valueFrom);
      section.pairs.push({ path: [...section.path, ...keysOf(text.slice(from, keyEnd))], from, to, valueFrom });
      from = to;
    }
  }
  return sections;
}
