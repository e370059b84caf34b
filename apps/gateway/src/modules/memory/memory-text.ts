const BULLET = /^\s*[-*+]\s+(\S[^]*)$/;
const RULE = /^\s*([-*_]\s*){3,}$/;
const FENCE = /^\s*(```|~~~)/;
const CONTINUATION = /^[ \t]+\S/;

/** Some lines with their own endings, so that an edit leaves the rest of the file as it was. */
interface Block {
  source: string;
  fact?: string;
}

function blocksOf(text: string): Block[] {
  const blocks: Block[] = [];
  let isInCode = false;
  for (const source of text.match(/[^\r\n]*(\r\n?|\n)|[^\r\n]+/g) ?? []) {
    const isFence = FENCE.test(source);
    const isProse = !isInCode && !isFence && !RULE.test(source);
    const [fact, last] = [isProse ? BULLET.exec(source)?.[1]?.trim() : undefined, blocks.at(-1)];
    if (isFence) isInCode = !isInCode;
    if (isProse && !fact && last?.fact && CONTINUATION.test(source))
      Object.assign(last, { source: last.source + source, fact: `${last.fact} ${source.trim()}` });
    else blocks.push({ source, fact });
  }
  return blocks;
}

export const factsIn = (text: string): string[] => blocksOf(text).flatMap(({ fact }) => fact ?? []);

export const withoutFact = (text: string, unwanted: string): string =>
  blocksOf(text)
    .flatMap(({ source, fact }) => (fact === unwanted ? [] : source))
    .join('');

export function withFact(text: string, fact: string): string {
  if (factsIn(text).includes(fact)) return text;
  const ending = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  return `${text}${/(^|[\r\n])$/.test(text) ? '' : ending}- ${fact}${ending}`;
}
