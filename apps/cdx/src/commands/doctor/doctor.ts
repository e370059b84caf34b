import { type ExitStatus, exitStatusFor } from '../../process/exit-status';
import { paintFor, print, stripControlCharacters } from '../../process/terminal';
import type { Context } from '../../runtime/context';
import { fleetFindings } from './fleet-findings';
import { hostFindings } from './host-findings';

const COLOURS = { ok: 'green', note: 'orange', problem: 'red' } as const;
const WIDTH = 'problem '.length;

export async function doctor(context: Context): Promise<ExitStatus> {
  // The fleet first, since its answer says which Codex is wanted.
  const findings = [...(await fleetFindings(context)), ...hostFindings(context)];
  const paint = paintFor(1);
  for (const { level, text, remedy } of findings) {
    print(paint(COLOURS[level], level.padEnd(WIDTH)) + stripControlCharacters(text));
    if (remedy) print(' '.repeat(WIDTH) + paint('dim', stripControlCharacters(remedy)));
  }
  return exitStatusFor(findings.every(({ level }) => level !== 'problem'));
}
