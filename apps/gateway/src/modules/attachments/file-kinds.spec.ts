import { PROPERTY_RUN } from '@codex-fleet/testing';
import fc from 'fast-check';
import { isImage, safeFileName } from './file-kinds';

it('makes one short, plain name out of any text', () => {
  const awkward = fc.string({
    unit: fc.constantFrom('.', '/', '\\', '\0', '\n', ' ', '\ud800', '🙂', 'a'),
    size: 'large',
  });
  fc.assert(
    fc.property(awkward, fc.nat(300), (text, padding) => {
      const name = safeFileName('é'.repeat(padding) + text);
      expect(name).not.toMatch(/^\.*$|[/\\\p{Cc}\p{Cs}]/u);
      expect(Buffer.byteLength(name)).toBeLessThanOrEqual(200);
    }),
    PROPERTY_RUN,
  );
  expect(safeFileName(`${'🙂'.repeat(99)}.pdf`)).toBe(`${'🙂'.repeat(49)}.pdf`);
});

it.each([
  ['\xff\xd8\xff\xe0', true],
  ['GIF89a', true],
  ['RIFF1234WEBP', true],
  ['RIFF1234WAVE', false],
  ['<svg ', false],
])('tells whether %j begins an image', (start, expected) => {
  expect(isImage(Buffer.from(start, 'latin1'))).toBe(expected);
});
