import { PROPERTY_RUN, scratchDir, Teardown } from '@codex-fleet/testing';
import fc from 'fast-check';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readLines } from './lines';

const teardown = new Teardown();
afterAll(teardown.run);

it('gives each finished line once, however the file grows, and blanks those that are too long', () => {
  const path = join(scratchDir(teardown), 'file');
  const pieces = fc.array(fc.string({ unit: fc.constantFrom('a', 'b', 'é', 'long-run', '\n') }), { maxLength: 8 });
  fc.assert(
    fc.property(pieces, fc.integer({ min: 1, max: 20 }), (appends, limit) => {
      writeFileSync(path, '');
      const seen = [];
      let offset = 0;
      for (const piece of appends) {
        appendFileSync(path, piece);
        for (const { bytes, end } of readLines(path, offset, limit)) {
          seen.push(bytes.toString());
          offset = end;
        }
      }
      const finished = appends.join('').split('\n').slice(0, -1);
      expect(seen).toEqual(finished.map((line) => (Buffer.byteLength(line) > limit ? '' : line)));
    }),
    PROPERTY_RUN,
  );
});
