import { PROPERTY_RUN } from '@codex-fleet/testing';
import fc from 'fast-check';
import { MAX_JSON_DEPTH, nestsTooDeeply } from './parse-json';

it('counts nesting exactly, whatever brackets and quotes the strings hold', () => {
  const tricky = fc.string({ unit: fc.constantFrom('[', ']', '{', '}', '"', '\\', 'a') });
  fc.assert(
    fc.property(fc.array(tricky, { minLength: MAX_JSON_DEPTH - 2, maxLength: MAX_JSON_DEPTH + 2 }), (texts) => {
      const nested = texts.reduce((inner, text, level) => (level % 2 ? [text, inner] : { [text]: inner }), 0);
      expect(nestsTooDeeply(JSON.stringify(nested))).toBe(texts.length > MAX_JSON_DEPTH);
    }),
    PROPERTY_RUN,
  );
});
