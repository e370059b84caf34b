import type { ResponseUsage, RolloutStep } from '@codex-fleet/codex';
import { USAGE_LABEL, USAGE_LIMITS, type UsageEntryRequest } from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import type { FindTier } from './run-log';

// One entry that the server refuses would hold up all the later ones, so each field is made to fit its limits.
const count = (tokens: number, most: number = USAGE_LIMITS.tokensPerCount): number => Math.min(tokens, most);
const label = (text: string | undefined): string | undefined =>
  text?.replace(/[^!-~]/g, '_').slice(0, USAGE_LIMITS.labelLength);

function idOf(usage: ResponseUsage): string {
  if (usage.responseId !== undefined && USAGE_LABEL.test(usage.responseId)) return usage.responseId;
  // Other providers may send no usable id. The thread, the time and the counts identify a response as well.
  return `sha256:${sha256(JSON.stringify(usage))}`;
}

/**
 * Codex counts cached tokens as part of the input, and the wire does not.
 * @param inferred what its own line does not name, which is no part of its id
 */
export function toUsageEntry(
  usage: ResponseUsage,
  inferred: { model?: string; serviceTier?: string },
): UsageEntryRequest {
  const cached = Math.min(usage.cached, usage.input);
  const input = count(usage.input - cached);
  const output = count(usage.output);
  return {
    id: idOf(usage),
    occurred_at: usage.at < Date.UTC(10_000, 0) && usage.at > 0 ? new Date(usage.at).toISOString() : undefined,
    thread_id: label(usage.threadId),
    model: label(usage.model ?? inferred.model),
    service_tier: label(usage.serviceTier ?? inferred.serviceTier),
    total: count(input + output),
    input,
    cached: count(cached),
    cache_write: count(usage.cacheWrite, input),
    output,
    reasoning: count(usage.reasoning, output),
  };
}

/** Undefined for a step that is no response. */
export function entryOf({ usage, turn, cursor }: RolloutStep, tierOfRun: FindTier): UsageEntryRequest | undefined {
  if (!usage) return undefined;
  const serviceTier =
    cursor.serviceTier === undefined ? tierOfRun(usage.at, turn?.cwd, usage.model ?? turn?.model) : undefined;
  return toUsageEntry(usage, { model: turn?.model, serviceTier });
}
