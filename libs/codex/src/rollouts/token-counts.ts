import { objectOf } from '@codex-fleet/util/json';

/** As Codex counts: `input` includes `cached` and `cacheWrite`, and `output` includes `reasoning`. */
export interface TokenCounts {
  input: number;
  cached: number;
  cacheWrite: number;
  output: number;
  reasoning: number;
}

const countOf = (value: unknown): number => (Number.isSafeInteger(value) && Number(value) > 0 ? Number(value) : 0);

export function toCounts(usage: unknown): TokenCounts {
  const fields = objectOf(usage);
  return {
    input: countOf(fields.input_tokens),
    cached: countOf(fields.cached_input_tokens),
    cacheWrite: countOf(fields.cache_write_input_tokens),
    output: countOf(fields.output_tokens),
    reasoning: countOf(fields.reasoning_output_tokens),
  };
}

export const sameCounts = (a: TokenCounts, b: TokenCounts): boolean => a.input === b.input && a.output === b.output;

export const sizeOf = ({ input, output }: TokenCounts): number => input + output;

/** Undefined if the total went down, which means that Codex began it again. */
export function growthOf(total: TokenCounts, before: TokenCounts): TokenCounts | undefined {
  if (total.input < before.input || total.output < before.output) return undefined;
  const grown = (kind: keyof TokenCounts) => Math.max(0, total[kind] - before[kind]);
  return {
    input: grown('input'),
    cached: grown('cached'),
    cacheWrite: grown('cacheWrite'),
    output: grown('output'),
    reasoning: grown('reasoning'),
  };
}
