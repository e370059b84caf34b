import { sumOf } from '@codex-fleet/util/collections';

export interface Level {
  at: number;
  percent: number;
}

export interface Spend {
  hostId: number;
  at: number;
  weight: number;
}

interface Rise {
  points: number;
  /** Since the rise before. */
  spends: Spend[];
  weight: number;
  /** Whether any of that came since the reading before. */
  fresh: boolean;
}

/** Readings are whole points, so spending that moved no reading can hide at most this much. */
const ROUNDING = 1;
/** How far above the usual points per cost a rise may be, and still be put down to the hosts. */
const TOLERANCE = 3;
const MIN_RISES_FOR_A_RATE = 3;

function risesOf(levels: Level[], spends: Spend[]): Rise[] {
  let rises: Rise[] = [];
  let percent = levels[0]?.percent ?? 0;
  let [from, next] = [0, 0];
  for (const level of levels) {
    const before = next;
    while ((spends[next]?.at ?? Infinity) <= level.at) next++;
    if (level === levels[0]) from = next;
    if (level.percent === percent) continue;
    // A fall is a reset that was earned or granted, and what came before it no longer counts.
    if (level.percent < percent) [rises, percent, from] = [[], 0, before];
    const since = spends.slice(from, next);
    rises.push({
      points: level.percent - percent,
      spends: since,
      weight: sumOf(since, ({ weight }) => weight),
      fresh: next > before,
    });
    [percent, from] = [level.percent, next];
  }
  return rises;
}

/**
 * Shares each rise of a window among the hosts that spent before it, in proportion to cost.
 * Both lists are oldest first, and the first level is the baseline. Points that no host's spending explains are left out.
 */
export function attributeQuota(levels: Level[], spends: Spend[]): Map<number, number> {
  const rises = risesOf(levels, spends).filter(({ points, weight }) => points > 0 && weight > 0);
  const rates = rises
    .filter(({ fresh }) => fresh)
    .map(({ points, weight }) => points / weight)
    .sort((a, b) => a - b);
  const usualRate = rates.length >= MIN_RISES_FOR_A_RATE ? rates[Math.floor(rates.length / 2)] : undefined;

  const pointsByHost = new Map<number, number>();
  for (const rise of rises) {
    const expected = usualRate === undefined ? rise.points : usualRate * rise.weight;
    const plausible = rise.points <= ROUNDING + TOLERANCE * expected ? rise.points : expected;
    const explained = rise.fresh ? plausible : Math.min(rise.points, ROUNDING);
    for (const { hostId, weight } of rise.spends) {
      pointsByHost.set(hostId, (pointsByHost.get(hostId) ?? 0) + (explained * weight) / rise.weight);
    }
  }
  return pointsByHost;
}
