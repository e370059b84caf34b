import { PROPERTY_RUN } from '@codex-fleet/testing';
import { inlineToml, isTable, parseToml, tomlKey, valueAt } from '@codex-fleet/util/toml';
import fc from 'fast-check';
import { editToml } from './toml-edit';
import { isSameValue, mergeToml, overriddenBy } from './toml-merge';

const merged = (base, local, fleet) => editToml(local, mergeToml(parseToml(base), parseToml(local), parseToml(fleet)));

it.each([
  ['fills an empty file', '', '', 'a = 1\n[t]\nb = 2', 'a = 1\n\n[t]\nb = 2\n'],
  ['puts a top-level key above the tables', '', '# On t.\n[t]\nb = 2', 'a = 1', 'a = 1\n\n# On t.\n[t]\nb = 2\n'],
  ['changes only a value', '', 'a   =  0x10 # why\nb = 1_000\n', 'a = 1.0', 'a   =  1.0 # why\nb = 1_000\n'],
  [
    'drops what the fleet dropped, but not its comment',
    'a = 1\n[t]\nb = 1',
    'a = 1 # why\n[t]\nb = 1\n',
    '',
    '# why\n',
  ],
  ['keeps a dropped key that the user changed', 'a = 1', 'a = 2\n', '', 'a = 2\n'],
  ['adds to dotted keys with a dotted key', '', 't.a = 1\nz = 1\n', '[t]\nb = 2', 't.a = 1\nz = 1\nt.b = 2\n'],
  ['adds within an inline table', '', 't = { a = 1 }\n', '[t]\nb = 2', 't = { a = 1, b = 2 }\n'],
  [
    'takes no text in a string for a key',
    '',
    "s = '''\n[t]\na = 0\n'''\n",
    '[t]\na = 1',
    "s = '''\n[t]\na = 0\n'''\n\n[t]\na = 1\n",
  ],
  [
    'finds the end of any value',
    'a = 1',
    `s = """\\"""\n"""""\nl = [ # ]'\n  '\\', "#",\n]\nd = 2020-01-01 00:00:00\n"=" . 'x' = 1\na = 1\n`,
    'd = 1',
    `s = """\\"""\n"""""\nl = [ # ]'\n  '\\', "#",\n]\nd = 1\n"=" . 'x' = 1\n`,
  ],
  ['replaces an array of tables whole', '', '[[h]]\na = 1\n[h.x]\n[[h]]\n', 'h = [{ a = 2 }]', 'h = [{ a = 2 }]\n'],
  [
    "moves a server to the fleet's transport",
    '',
    '[mcp_servers.cdx]\ncommand = "npx"\nenabled = true\n[mcp_servers.cdx.env]\nA = "b"\n',
    '[mcp_servers.cdx]\nurl = "u"',
    '[mcp_servers.cdx]\nenabled = true\nurl = "u"\n',
  ],
  [
    'drops a server that would be left with no transport',
    '[mcp_servers.a]\nurl = "u"',
    '[mcp_servers.a]\nurl = "u"\nenabled = true\n',
    '',
    '',
  ],
  [
    'never mixes two exporters',
    '',
    '[otel]\nexporter = { a = {} }\n',
    '[otel]\nexporter = { b = {} }',
    '[otel]\nexporter = { b = {} }\n',
  ],
])('%s', (_name, base, local, fleet, expected) => {
  expect(merged(base, local, fleet)).toBe(expected);
});

it.each([
  [true, '', 't.a = 1', 't.a = 2'],
  [true, 't.a = 2', 't.a = 1', 't.a = 2'],
  [true, '', 'model = "a"', 'model = "b"'],
  [false, 'model = "b"', 'model = "a"', 'model = "b"'],
  [false, 'a = 1', 'a = 1', 'a = 2'],
  [false, '', 'a = 1', 'a = 1\nb = 2'],
])('says %s of whether the user loses something, from %j and %j to %j', (expected, ...sides) => {
  expect(overriddenBy(...sides.map(parseToml)).length > 0).toBe(expected);
});

it.each([
  ['one text', () => `a = "${'\\"word '.repeat(140_000)}"`],
  ['many tables', () => Array.from({ length: 40_000 }, (_, n) => `[t.n${n}]\nname = "x"\n`).join('')],
])('adds, keeps and removes %s of nearly a million characters', (_name, make) => {
  const fleet = make();
  const added = merged('', 'mine = 1\n', fleet);
  expect(isSameValue(parseToml(added), { mine: 1n, ...parseToml(fleet) })).toBe(true);
  expect(merged(fleet, added, '').trim()).toBe('mine = 1');
});

const key = fc.constantFrom('a', 'b', 'c.d', 'constructor', '#]');
const scalar = fc.constantFrom(1n, 2n, 1.5, true, '', '# x\n[a]', ['x'], [{ a: 1n }, { b: { a: 2n } }]);
const tableOf = (depth) =>
  fc.dictionary(key, depth === 0 ? scalar : fc.oneof(scalar, tableOf(depth - 1)), { maxKeys: 3 });

function* leaves(table, path = []) {
  for (const [name, value] of Object.entries(table)) {
    if (isTable(value)) yield* leaves(value, [...path, name]);
    else yield [[...path, name], value];
  }
}

/** Writes each table in whichever of TOML's ways `styles` says, with a numbered comment on every line. */
function write(document, styles) {
  const dotted = (path) => path.map(tomlKey).join('.');
  const sections = [];
  const visit = (table, header, prefix, lines) => {
    for (const [name, value] of Object.entries(table)) {
      const [style, path] = [styles.next().value, [...header, ...prefix, name]];
      const items = Array.isArray(value) && isTable(value[0]) ? value : undefined;
      if (style === 'header' && (items || isTable(value))) {
        for (const item of items ?? [value])
          visit(item, path, [], sections[sections.push([items ? `[[${dotted(path)}]]` : `[ ${dotted(path)} ]`]) - 1]);
      } else if (
        style === 'dotted' &&
        isTable(value) &&
        Object.values(value).some((child) => typeof child !== 'object')
      ) {
        visit(value, header, [...prefix, name], lines);
      } else lines.push(`  ${dotted([...prefix, name])}=${inlineToml(value)}`);
    }
  };
  const top = [];
  visit(document, [], [], top);
  return [...top, ...sections.flat()].map((line, index) => `${line} # <${index}>`);
}

it("gives the fleet's keys their values, and keeps the user's keys and every comment, however the file is written", () => {
  const styles = fc.infiniteStream(fc.constantFrom('header', 'dotted', 'inline'));
  fc.assert(
    fc.property(
      tableOf(2),
      tableOf(2),
      tableOf(2),
      styles,
      fc.constantFrom('\n', '\r\n'),
      (base, local, fleet, style, newline) => {
        const lines = write(local, style);
        const wanted = mergeToml(base, local, fleet);
        const text = editToml(lines.join(newline), wanted);
        const result = parseToml(text);

        const isClaimed = (path) =>
          [base, fleet].some(
            (side) =>
              valueAt(side, path) !== undefined ||
              [...leaves(side)].some(([at]) => at.every((name, index) => name === path[index])),
          );
        const expected = [...leaves(fleet), ...[...leaves(local)].filter(([path]) => !isClaimed(path))];
        expect(expected.filter(([path, value]) => !isSameValue(valueAt(result, path), value))).toEqual([]);
        expect(lines.filter((_line, index) => !text.includes(`# <${index}>`))).toEqual([]);
        expect(editToml(text, mergeToml(fleet, result, fleet))).toBe(text);
      },
    ),
    { ...PROPERTY_RUN, numRuns: 1000 },
  );
});
