import type { SyncResponse } from '@codex-fleet/contracts';
import type { QuotaBar } from '@codex-fleet/host';
import { type Paint, plain } from '../terminal';

const CELLS = 24;
const ORANGE_FROM = 80;
const RED_FROM = 95;

export function duration(seconds: number): string {
  const minutes = Math.max(1, Math.round(seconds / 60));
  const [days, hours] = [Math.floor(minutes / 1440), Math.floor(minutes / 60) % 24];
  if (days > 0) return `${days}d ${hours}h`;
  return hours > 0 ? `${hours}h ${minutes % 60}m` : `${minutes}m`;
}

export function barLine(
  { name, percent, resetsInSeconds, projectedPercent, allowance }: QuotaBar,
  paint: Paint,
): string {
  const filled = Math.max(0, Math.min(CELLS, Math.round((percent * CELLS) / 100)));
  const colour = percent >= RED_FROM ? 'red' : percent >= ORANGE_FROM ? 'orange' : 'green';
  const notes = [
    resetsInSeconds !== null && `resets in ${duration(resetsInSeconds)}`,
    projectedPercent !== undefined && `heading for ${projectedPercent}%`,
    allowance !== undefined && `${allowance}% of a week a day`,
  ];
  const cells = paint(colour, '█'.repeat(filled)) + paint('dim', '░'.repeat(CELLS - filled));
  return `${name.padEnd(7)} ${cells} ${`${percent}%`.padStart(4)}  ${paint('dim', notes.filter(Boolean).join(', '))}`;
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
    host.vip && 'VIP',
    !host.secure && 'insecure',
  ];
  return `${paint('bold', plain(host.fqdn))}${paint('dim', plain(facts.flatMap((fact) => (fact ? ` · ${fact}` : [])).join('')))}`;
}
