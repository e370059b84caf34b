import type { Context } from '../../runtime/context';
import { type Ending, endingFor } from '../../process/exit-status';
import { paintFor, plain, print } from '../../process/terminal';
import { fleetFindings } from './fleet-findings';
import { hostFindings } from './host-findings';

const COLOURS = { ok: 'green', note: 'orange', problem: 'red' } as const;
const WIDTH = 'problem '.length;

export async function doctor(context: Context): Promise<Ending> {
  // The fleet first, since its answer says which Codex is wanted.
  const findings = [...(await fleetFindings(context)), ...hostFindings(context)];
  const paint = paintFor(1);
  for (const { level, text, cure } of findings) {
    print(paint(COLOURS[level], level.padEnd(WIDTH)) + plain(text));
    if (cure) print(' '.repeat(WIDTH) + paint('dim', plain(cure)));
  }
  return endingFor(findings.every(({ level }) => level !== 'problem'));
}
