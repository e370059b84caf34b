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
