import { PROPERTY_RUN } from '@codex-fleet/testing';
import fc from 'fast-check';
import { splitLines } from './split-lines';

const line = fc.string({ unit: fc.constantFrom('a', '\r', '\u2028', '\u2029', '\u0085', 'é', '🙂') });

it('splits on newline bytes alone, wherever the chunks are cut, and passes over a line that is too long', () => {
  fc.assert(
    fc.property(fc.array(line), fc.integer({ min: 1, max: 40 }), (lines, size) => {
      const heard = [];
      const feed = splitLines(16, (text) => heard.push(text));
      const bytes = Buffer.from(`${lines.map((text) => `${text}\n`).join('')}unfinished`);
      for (let start = 0; start < bytes.length; start += size) feed(bytes.subarray(start, start + size));
      expect(heard).toEqual(lines.map((text) => (Buffer.byteLength(text) > 16 ? undefined : text)));
    }),
    PROPERTY_RUN,
  );
});
