export const formatCount = (count: number): string => count.toLocaleString();

/** One short run costs less than a cent, so small sums get more digits. */
export const formatMoney = (amount: number, currency: string): string =>
  amount.toLocaleString(undefined, { style: 'currency', currency, maximumFractionDigits: amount < 1 ? 4 : 2 });

/** For a `YYYY-MM-DD` in UTC, which the viewer's zone must not shift. */
export const formatDay = (day: string): string =>
  new Date(day).toLocaleDateString(undefined, { month: 'short', day: 'numeric', timeZone: 'UTC' });

const UNITS = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;

export function formatRelative(time: number, now: number): string {
  const distance = time - now;
  const [unit, length] = UNITS.find(([, size]) => Math.abs(distance) >= size) ?? [];
  if (!unit) return 'just now';
  return new Intl.RelativeTimeFormat('en').format(Math.round(distance / length), unit);
}
