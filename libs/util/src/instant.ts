/** Nanoseconds since 1970. Codex writes times that finely, and a `Date` keeps only milliseconds. */
export type Instant = bigint;

const RFC_3339 = /^(\d{4}-\d\d-\d\d)[Tt ](\d\d:\d\d):([0-5]\d|60)(?:\.(\d+))?([Zz]|[+-]\d\d:\d\d)$/;

export const instantFromMillis = (millis: number): Instant => BigInt(millis) * 1_000_000n;
export const instantToMillis = (instant: Instant): number => Number(instant / 1_000_000n);

/** Strict RFC 3339. Digits past the ninth are dropped. */
export function parseInstant(text: unknown): Instant | undefined {
  const match = typeof text === 'string' ? RFC_3339.exec(text) : null;
  if (!match) return undefined;
  const [, date = '', minute = '', seconds = '', fraction = '', zone = ''] = match;

  const millis = Date.parse(`${date}T${minute}:00${zone.toUpperCase()}`);
  // Date.parse rolls 30 February and 24:00 over instead of refusing them.
  if (Number.isNaN(millis) || !new Date(`${date}T${minute}Z`).toISOString().startsWith(date)) return undefined;
  return instantFromMillis(millis + Number(seconds) * 1000) + BigInt(fraction.slice(0, 9).padEnd(9, '0'));
}
