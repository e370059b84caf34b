import { CLOCK_SLACK, isAhead } from '@codex-fleet/util/time';

const GAPS_KEPT = 200;

/** A time in which no server ran, or which the clock skipped. The two look alike, and neither counts. */
type Gap = [from: number, to: number];

export interface UptimeRecord {
  /** Nothing is known of the time before. */
  since: number;
  seenAt: number;
  /** Oldest first. */
  gaps: Gap[];
}

const lengthOf = ([from, to]: Gap): number => to - from;

function trimmed(gaps: Gap[]): Gap[] {
  if (gaps.length <= GAPS_KEPT) return gaps;
  const shortest = gaps.reduce((one, other) => (lengthOf(other) < lengthOf(one) ? other : one));
  return gaps.filter((gap) => gap !== shortest);
}

/** The record, once a server has been seen running now. */
export function seenRunning(record: UptimeRecord | null, now: number): UptimeRecord {
  if (!record) return { since: now, seenAt: now, gaps: [] };
  const { since, seenAt, gaps } = record;
  if (isAhead(now, seenAt)) return { since, seenAt: now, gaps: trimmed([...gaps, [seenAt, now]]) };
  if (!isAhead(seenAt, now)) return { since, seenAt: Math.max(seenAt, now), gaps };
  // The clock has been set back, so whatever lies after now is still to come.
  const past = gaps.map(([from, to]): Gap => [from, Math.min(to, now)]).filter((gap) => lengthOf(gap) > CLOCK_SLACK);
  return { since: Math.min(since, now), seenAt: now, gaps: past };
}

/** The time since which servers have run for so long. Gaps below `shortestGap` count as running. */
export function timeAgo({ seenAt, gaps }: UptimeRecord, running: number, shortestGap = 0): number {
  return gaps.reduceRight(
    (time, gap) => (gap[1] > time && lengthOf(gap) >= shortestGap ? time - lengthOf(gap) : time),
    seenAt - running,
  );
}
