const LONGEST = 200_000;
/** About a quarter of a second. */
const MOST_PAIRS = 2_000_000;

/** The parser takes time by the square of the marks in a block, so a short text could freeze the page. */
export function isQuickToParse(markdown: string): boolean {
  if (markdown.length > LONGEST) return false;
  const blocks = markdown.replace(/^```\w*\n[^]*?^```$/gm, '').split(/\n\s*\n/);
  return blocks.reduce((pairs, block) => pairs + (block.match(/[*_~[>|`]|[-+] /g)?.length ?? 0) ** 2, 0) <= MOST_PAIRS;
}
