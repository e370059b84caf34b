import { memoryBlock, withoutMemory } from '@codex-fleet/contracts/gateway';
import { PROPERTY_RUN, scratchDir, Teardown } from '@codex-fleet/testing';
import fc from 'fast-check';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Workspace } from '../../platform/config/workspace';
import { MemoryFile } from './memory-file';
import { factsIn, withFact, withoutFact } from './memory-text';

const teardown = new Teardown();
afterEach(teardown.run);

function memoryWith(content) {
  const folder = scratchDir(teardown);
  const path = join(folder, '.codex', 'memory.md');
  mkdirSync(join(folder, '.codex'));
  writeFileSync(path, content, { mode: 0o644 });
  return { path, memory: new MemoryFile(new Workspace(undefined, folder)) };
}

it.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['a BOM and CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['CR', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE with no mark', (text) => Buffer.from(text, 'utf16le').swap16()],
])('edits a file in %s, and leaves the rest of it as it was', (_name, encode) => {
  const { path, memory } = memoryWith(encode('- Zoë\n\n# Notes\n  * Old \n---\n'));
  expect([memory.facts(undefined), memory.remove(undefined, 'Old'), memory.add(undefined, '🙂')]).toEqual([
    ['Zoë', 'Old'],
    ['Zoë'],
    ['Zoë', '🙂'],
  ]);
  expect([readFileSync(path), statSync(path).mode & 0o777]).toEqual([encode('- Zoë\n\n# Notes\n---\n- 🙂\n'), 0o644]);
});

it.each([
  [Buffer.from('- café', 'latin1'), 'neither UTF-8 nor UTF-16'],
  [Buffer.alloc(256 * 1024 + 1, '-'), 'at most 256 KiB'],
])('leaves file %# alone, and says why', (bytes, reason) => {
  const { path, memory } = memoryWith(bytes);
  expect(() => memory.add(undefined, 'More')).toThrow(reason);
  expect(readFileSync(path).equals(bytes)).toBe(true);
});

it('takes a wrapped bullet whole, and neither a rule nor code for a fact', () => {
  const text = '- One\n  wrapped\n* * *\n```\n- code\n```\n- Two\n';
  expect([factsIn(text), withoutFact(text, 'One wrapped')]).toEqual([
    ['One wrapped', 'Two'],
    '* * *\n```\n- code\n```\n- Two\n',
  ]);
});

it('adds and removes any fact without touching the others, and takes them out of a message again', () => {
  const text = fc.string({ unit: fc.constantFrom('- ', '* ', 'a', ' ', '\n', '\r\n', '#', '\u2028') });
  const fact = fc.stringMatching(/^[!-~]([ -~]*[!-~])?b$/);
  fc.assert(
    fc.property(text, fact, (before, added) => {
      const after = withFact(before, added);
      expect([factsIn(after), factsIn(withoutFact(after, added))]).toEqual([
        [...factsIn(before), added],
        factsIn(before),
      ]);
      expect(withoutMemory(before + memoryBlock(factsIn(after)))).toBe(before);
    }),
    PROPERTY_RUN,
  );
});
