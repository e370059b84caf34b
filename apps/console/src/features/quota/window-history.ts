import type { QuotaHistoryResponse } from '@codex-fleet/contracts';

const MOST_POINTS = 1500;

interface Point {
  at: number;
  percent: number;
}

/** One window's curve, which falls to zero at each reset. A long one keeps the peak of each stretch. */
export function windowHistory({ points }: QuotaHistoryResponse, window: 'primary' | 'secondary', now: number) {
  const readings = points.flatMap((point) => {
    const [percent, resetsAt] = [point[`${window}_used_percent`], point[`${window}_resets_at`]];
    return percent === null ? [] : { at: Date.parse(point.fetched_at), percent, resetsAt: Date.parse(resetsAt ?? '') };
  });
  const resets: number[] = [];
  const curve = readings.flatMap(({ at, percent, resetsAt }, index): Point[] => {
    const next = readings[index + 1];
    // A reset that was redeemed comes early, and shows only as a fall.
    const resetAt =
      resetsAt <= (next?.at ?? now) ? Math.max(at, resetsAt) : next && next.percent < percent / 2 ? next.at : undefined;
    if (resetAt === undefined || percent === 0) return [{ at, percent }];
    resets.push(resetAt);
    return [
      { at, percent },
      { at: resetAt, percent },
      { at: resetAt, percent: 0 },
    ];
  });
  return { points: downsample(curve), resets };
}

function downsample(curve: Point[]): Point[] {
  const stretch = Math.ceil(curve.length / (MOST_POINTS / 2));
  if (stretch <= 2) return curve;
  return Array.from({ length: Math.ceil(curve.length / stretch) }, (_, index) => {
    const part = curve.slice(index * stretch, (index + 1) * stretch);
    const sorted = part.toSorted((a, b) => a.percent - b.percent);
    return part.filter((point) => point === sorted[0] || point === sorted.at(-1));
  }).flat();
}
