import { PROPERTY_RUN } from '@codex-fleet/testing';
import fc from 'fast-check';
import { indexTerms, searchPhrases } from './search-terms';

const text = fc.string({
  unit: fc.oneof(fc.string({ unit: 'grapheme', maxLength: 1 }), fc.constantFrom(' ', '0,', '語', 'word')),
  size: 'large',
});

it('makes a bounded query of plain terms from any text, and one that finds that text', () => {
  fc.assert(
    fc.property(text, (query) => {
      const phrases = searchPhrases(query);
      const terms = phrases.flatMap((phrase) => phrase.terms);
      expect(terms.length).toBeLessThanOrEqual(96);
      expect(terms.filter((term) => !/^w[0-9a-f]{2,80}$/.test(term))).toEqual([]);
      expect(indexTerms(query)).toContain(phrases[0]?.terms.join(' ') ?? '');
    }),
    PROPERTY_RUN,
  );
});
