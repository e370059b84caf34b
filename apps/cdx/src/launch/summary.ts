import { creditsLeft, type QuotaBar, type QuotaReading, type SyncResponse } from '@codex-fleet/contracts';
import { duration } from '@codex-fleet/util/duration';
import { type Paint, stripControlCharacters } from '../process/terminal';

const CELLS = 24;
const ORANGE_FROM = 80;
const RED_FROM = 95;

function barLine(
  { name, model, percent, resetsInSeconds, projectedPercent, allowance, spent }: QuotaBar,
  paint: Paint,
): string {
  const filled = Math.max(0, Math.min(CELLS, Math.round((percent * CELLS) / 100)));
  const colour = percent >= RED_FROM ? 'red' : percent >= ORANGE_FROM ? 'orange' : 'green';
  const notes = [
    model && stripControlCharacters(`${model} only`),
    spent && stripControlCharacters(spent),
    resetsInSeconds !== null && `resets in ${duration(resetsInSeconds)}`,
    projectedPercent !== undefined && `${projectedPercent}% by then at this pace`,
    allowance !== undefined && `a day may use ${allowance}% of the week`,
  ];
  const cells = paint(colour, '█'.repeat(filled)) + paint('dim', '░'.repeat(CELLS - filled));
  return `${name.padEnd(7)} ${cells} ${`${percent}%`.padStart(4)} used  ${paint('dim', notes.filter(Boolean).join(', '))}`;
}

export function quotaLines(bars: QuotaBar[], reading: QuotaReading, paint: Paint): string[] {
  const credits = creditsLeft(reading);
  return [
    ...bars.map((bar) => barLine(bar, paint)),
    ...(credits ? [`credits ${stripControlCharacters(credits)}`] : []),
  ];
}

// Not Intl, which takes longer to load than a launch can spare.
export const money = (amount: number, currency: string): string =>
  currency === 'USD' ? `$${amount.toFixed(2)}` : `${amount.toFixed(2)} ${currency}`;

export function headline(
  { host, token_usage_month, currency }: SyncResponse,
  codexVersion: string | undefined,
  paint: Paint,
): string {
  const facts = [
    codexVersion && `Codex ${codexVersion}`,
    `${money(token_usage_month.cost, currency)} this month`,
    host.vip && 'exempt from the quota limit',
    !host.secure && 'time-limited',
  ];
  return `${paint('bold', stripControlCharacters(host.fqdn))}${paint('dim', stripControlCharacters(facts.flatMap((fact) => (fact ? ` · ${fact}` : [])).join('')))}`;
}
