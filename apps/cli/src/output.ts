import { createInterface } from 'node:readline/promises';

export interface JsonFlag {
  json?: true;
}

export const printJson = (value: unknown): void => console.log(JSON.stringify(value, null, 2));

export function printTable(header: string[], rows: string[][]): void {
  const lines = [header, ...rows];
  const widths = header.map((_name, column) =>
    lines.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0),
  );
  for (const row of lines)
    console.log(
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    );
}

/** To the minute, in UTC. */
export const shortTime = (time: string | null): string => time?.slice(0, 16).replace('T', ' ') ?? 'never';

export const canAsk = (): boolean => process.stdin.isTTY && process.stderr.isTTY;

export async function confirm(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  // Ctrl-C and Ctrl-D mean no.
  const closed = new Promise<string>((resolve) => terminal.once('close', () => resolve('')));
  const answer = await Promise.race([terminal.question(`${question} [y/N] `).catch(() => ''), closed]);
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

/** What an admin should know of a command before they take it to another machine. */
export function warnAbout(command: string, warning: string | undefined): void {
  if (warning) console.error(warning);
  if (/"http:\/\/(127\.|localhost|\[::1\])/.test(command))
    console.error(
      "This address works only on the server's own machine. For others, first add one in the console, or with: codex-fleet serve --listen ADDRESS:PORT",
    );
}
