const BULLET = /^\s*[-*+]\s+(\S[^]*)$/;

/** Each keeps its own ending, so that an edit leaves the rest of the file as it was. */
const linesOf = (text: string): string[] => text.match(/[^\r\n]*(\r\n?|\n)|[^\r\n]+/g) ?? [];
const factIn = (line: string): string | undefined => BULLET.exec(line)?.[1]?.trim();

export const factsIn = (text: string): string[] => linesOf(text).flatMap((line) => factIn(line) ?? []);

export const withoutFact = (text: string, fact: string): string =>
  linesOf(text)
    .filter((line) => factIn(line) !== fact)
    .join('');

export function withFact(text: string, fact: string): string {
  if (factsIn(text).includes(fact)) return text;
  const ending = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  return `${text}${/(^|[\r\n])$/.test(text) ? '' : ending}- ${fact}${ending}`;
}
