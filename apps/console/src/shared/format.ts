export const formatCount = (count: number): string => count.toLocaleString();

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
  if (!unit) return distance > 20_000 ? 'within a minute' : 'just now';
  return new Intl.RelativeTimeFormat('en').format(Math.round(distance / length), unit);
}

export const DAY_MS = 86_400_000;

export const utcDay = (time: number): string => new Date(time).toISOString().slice(0, 10);

export const formatCompact = (count: number): string =>
  count.toLocaleString(undefined, { notation: 'compact', maximumFractionDigits: 1 });

export const formatDateTime = (time: number): string =>
  new Date(time).toLocaleString(undefined, { month: 'short', day: 'numeric', hour: 'numeric', minute: '2-digit' });

export const pluralize = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

/** As in "for 28 more minutes". */
export const formatTimeLeft = (seconds: number): string =>
  seconds < 60 ? pluralize(seconds, 'more second') : pluralize(Math.round(seconds / 60), 'more minute');

/** "The quota for 5 hours" reads well, but a window named "1 week" is "the week". */
export const quotaFor = (windowName: string): string => `the quota for ${windowName.replace(/^1 /, 'the ')}`;

/** The first few, and how many more of the `total` there are. */
export function formatNames(names: string[], { most = 5, total = names.length } = {}): string {
  return names.slice(0, most).join(', ') + (total > most ? ` and ${formatCount(total - most)} more` : '');
}
