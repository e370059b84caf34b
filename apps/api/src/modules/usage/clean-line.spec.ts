import { PROPERTY_RUN } from '@codex-fleet/testing';
import fc from 'fast-check';
import { cleanLine } from './clean-line';

it.each([
  ['\x1b[31mred\x1b[0m \x07text', 'red text'],
  ['\x1b]0;title\x07a\x1b]8;;link\x1b\\b', 'ab'],
  ['what the user typed TOKEN USAGE: total=1', 'TOKEN USAGE: total=1'],
  [' ▌ café\r\n', 'caf'],
  ['w'.repeat(1001), `${'w'.repeat(1000)}…`],
])('cleans %#', (raw, clean) => {
  expect(cleanLine(raw)).toBe(clean);
});

it('always gives trimmed, printable ASCII', () => {
  fc.assert(
    fc.property(
      fc.string({
        unit: fc.oneof(fc.string({ unit: 'binary', maxLength: 1 }), fc.constantFrom('\x1b', '[', ']', ' ', 'm')),
      }),
      (raw) => {
        expect(cleanLine(raw)).toMatch(/^([!-~]+( [!-~]+)*)?$/);
      },
    ),
    PROPERTY_RUN,
  );
});
