import { creditsLeft, type QuotaBar, type QuotaReading } from '@codex-fleet/contracts';
import type { RunCost } from '@codex-fleet/host';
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

function spent({ cost, tokens, responses, unpriced, threads }: RunCost, currency: string, hadCompany: boolean): string {
  const counted = `${String(tokens).replace(/\B(?=(\d{3})+$)/g, ',')} tokens`;
  const amount = cost > 0 && cost < 0.005 ? `Under ${money(0.01, currency)}` : money(cost, currency);
  const priced =
    unpriced === responses ? `${counted} with no price` : `${amount}${unpriced ? ' or more' : ''} for ${counted}`;
  return hadCompany && threads > 1 ? `${priced}, with other runs in this folder` : priced;
}

function left({ name, model, percent, resetsInSeconds }: QuotaBar, paint: Paint): string {
  const text = stripControlCharacters(
    `${model ? `${model} ` : ''}${name} ${Math.max(0, Math.round(100 - percent))}% left`,
  );
  if (percent < ORANGE_FROM) return text;
  const reset = resetsInSeconds === null ? '' : `, resets in ${duration(resetsInSeconds)}`;
  return paint(percent >= RED_FROM ? 'red' : 'orange', text + reset);
}

interface Ending {
  cost: RunCost | undefined;
  currency: string;
  /** Whether another cdx has run at the same time. */
  hadCompany: boolean;
  bars: QuotaBar[];
}

/** The one line after a run. Empty if there is nothing to say. */
export const lastLine = ({ cost, currency, hadCompany, bars }: Ending, paint: Paint): string =>
  [
    ...(cost?.responses ? [stripControlCharacters(spent(cost, currency, hadCompany))] : []),
    ...bars.map((bar) => left(bar, paint)),
  ].join(' · ');
