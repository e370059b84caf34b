import type { Phrase } from '../../../platform/database/dialect';

// Scripts that put no spaces between words, or that join particles onto them.
const UNSPACED =
  '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}ー\\p{sc=Hangul}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}';
const WORD = new RegExp(`[${UNSPACED}]|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}])+`, 'gu');
const HAS_UNSPACED = new RegExp(`[${UNSPACED}]`, 'u');

/** Twice this, plus one, must fit in the 84 characters that InnoDB allows a word. */
const MAX_WORD_BYTES = 40;
const MIN_PREFIX_LENGTH = 3;
/** A search takes time for each of its terms, and on SQLite the whole server waits for it. */
const MAX_TERMS = 96;
const MAX_PHRASE_WORDS = 12;

const segmenter = new Intl.Segmenter(undefined, { granularity: 'word' });

/** Without case or accents. In a script with no spaces, each character is a word. */
const wordsOf = (text: string): string[] =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
    .toLowerCase()
    .match(WORD) ?? [];

/**
 * As hex, every word is long enough for MySQL to index, is no stop word, and holds no operator.
 * So both databases see the same words whatever their settings, and a prefix is still a prefix.
 */
const encode = (word: string): string => `w${Buffer.from(word).toString('hex', 0, MAX_WORD_BYTES)}`;

export const indexTerms = (text: string): string => wordsOf(text).map(encode).join(' ');

function phrasesOf(chunk: string): Phrase[] {
  const words = wordsOf(chunk).slice(0, MAX_PHRASE_WORDS);
  const [first = ''] = words;
  const whole = { terms: words.map(encode), prefix: false };
  if (words.length <= 1)
    return first.length >= MIN_PREFIX_LENGTH ? [{ ...whole, prefix: true }] : words.map(() => whole);
  if (!HAS_UNSPACED.test(chunk)) return [whole];
  // A whole sentence rarely stands in a memory as it was asked, so its words count too.
  const parts = [...segmenter.segment(chunk)].filter(({ segment, isWordLike }) => isWordLike && segment.length > 1);
  return [
    whole,
    ...parts.map(({ segment }) => ({ terms: wordsOf(segment).slice(0, MAX_PHRASE_WORDS).map(encode), prefix: false })),
  ];
}

/** A memory matches if it has any of these. What is typed without spaces, like `ticket-123`, must match whole. */
export function searchPhrases(query: string): Phrase[] {
  const phrases = query
    .split(/\s+/)
    .flatMap(phrasesOf)
    .filter(({ terms }) => terms.length > 0);
  // A whole word also counts on its own, so that it ranks above a longer one. These are the first to be cut.
  const wholeWords = phrases.filter(({ prefix }) => prefix).map((phrase) => ({ ...phrase, prefix: false }));
  const distinct = new Map([...phrases, ...wholeWords].map((phrase) => [JSON.stringify(phrase), phrase]));
  let terms = 0;
  return [...distinct.values()].filter((phrase) => (terms += phrase.terms.length) <= MAX_TERMS);
}
