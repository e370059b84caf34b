const MAX_LENGTH = 1000;
const ESC = '\u001b';
const BELL = '\u0007';
const CSI_OR_OSC = new RegExp(`${ESC}\\[[0-?]*[ -/]*[@-~]|${ESC}\\][^${BELL}${ESC}]*(?:${BELL}|${ESC}\\\\)`, 'g');

/** A line scraped from a terminal, reduced to plain ASCII that starts at its usage figures. */
export function cleanLine(raw: string): string {
  const text = raw
    .replace(CSI_OR_OSC, '')
    .replace(/[\p{Cc}\s]/gu, ' ')
    .replace(/[^ -~]/g, '')
    .replace(/ +/g, ' ')
    .trim();
  const line = text.slice(Math.max(0, text.search(/token usage:/i)));
  return line.length > MAX_LENGTH ? `${line.slice(0, MAX_LENGTH)}…` : line;
}
