import { growthOf, sameCounts, sizeOf, type TokenCounts } from './token-counts';

// An older Codex writes a running total after each response, with that response's own counts as `last`. The totals of
// one file are not one rising series: a resume may start again from nothing, two processes write two series, and a
// line may repeat an earlier one. After a compaction `last` is only an estimate.

const TOTALS_KEPT = 8;

export interface SeenTotal extends TokenCounts {
  /** A later total has been built on it, so it is not where a series stands now. */
  isExtended?: boolean;
}

export interface TotalLine {
  total: TokenCounts;
  last: TokenCounts | undefined;
  /** The history has been compacted since the line before. */
  isAfterCompaction?: boolean;
  /** It is the first of its turn, and the model has said something in that turn. */
  endsFirstAnswer?: boolean;
}

function remember(seen: SeenTotal[], total: TokenCounts, base?: SeenTotal): SeenTotal[] {
  const all: SeenTotal[] = [
    ...seen.flatMap((each) => (sameCounts(each, total) ? [] : each === base ? { ...each, isExtended: true } : each)),
    total,
  ];
  if (all.length <= TOTALS_KEPT) return all;
  // A process that is idle may repeat its total much later.
  return all.toSpliced(
    Math.max(
      0,
      all.findIndex(({ isExtended }) => isExtended),
    ),
    1,
  );
}

/** The response that a line stands for, if any, and the totals to remember after it, oldest first. */
export function judgeTotal(seen: SeenTotal[], line: TotalLine): { response?: TokenCounts; seen: SeenTotal[] } {
  const { total, isAfterCompaction, endsFirstAnswer } = line;
  const last = line.last && sizeOf(line.last) > 0 ? line.last : undefined;
  const startsSeries = last !== undefined && sameCounts(total, last);
  if (sizeOf(total) === 0) return { seen };
  // A resume's first response can equal an earlier first one, and then only the turn tells it from a repeat.
  if (seen.some((each) => sameCounts(each, total)) && !(startsSeries && endsFirstAnswer)) return { seen };
  if (startsSeries) return { response: last, seen: remember(seen, total) };

  const base =
    last &&
    seen.find(({ input, output }) => input + last.input === total.input && output + last.output === total.output);
  if (base) return { response: last, seen: remember(seen, total, base) };

  const below = seen.findLast((each) => growthOf(total, each));
  // With its base forgotten or never seen, as when a total is inherited, only `last` is this line's own.
  const isBaseUnknown = !below || seen.length === TOTALS_KEPT;
  if (last && isBaseUnknown && !(isAfterCompaction && below)) return { response: last, seen: remember(seen, total) };
  return { response: (below && growthOf(total, below)) ?? total, seen: remember(seen, total, below) };
}
