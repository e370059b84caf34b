import { type JsonObject, objectOf, parseJsonObject, textOf } from './json';
import { readLines } from './lines';

/** As Codex counts: `input` includes `cached` and `cacheWrite`, and `output` includes `reasoning`. */
export interface ResponseUsage {
  responseId: string | undefined;
  threadId: string | undefined;
  model: string | undefined;
  serviceTier: string | undefined;
  /** Milliseconds since 1970, or NaN. */
  at: number;
  input: number;
  cached: number;
  cacheWrite: number;
  output: number;
  reasoning: number;
}

/** All that is needed to go on reading a rollout later. */
export interface RolloutCursor {
  offset: number;
  /** A usage record does not name its tier. The thread's latest settings do. */
  serviceTier?: string;
}

export interface RolloutStep {
  usage?: ResponseUsage;
  cursor: RolloutCursor;
}

const USAGE_RECORD = 'token_usage_record';
const SETTINGS_EVENT = 'thread_settings_applied';

const countOf = (value: unknown): number => (Number.isSafeInteger(value) && Number(value) > 0 ? Number(value) : 0);

function toUsage(line: JsonObject, serviceTier: string | undefined): ResponseUsage {
  const payload = objectOf(line.payload);
  const usage = objectOf(payload.usage);
  return {
    responseId: textOf(payload.response_id),
    threadId: textOf(payload.thread_id),
    model: textOf(payload.model),
    serviceTier,
    at: Date.parse(textOf(line.timestamp) ?? ''),
    input: countOf(usage.input_tokens),
    cached: countOf(usage.cached_input_tokens),
    cacheWrite: countOf(usage.cache_write_input_tokens),
    output: countOf(usage.output_tokens),
    reasoning: countOf(usage.reasoning_output_tokens),
  };
}

/** Each model response after the cursor, then one last step that has only the final cursor. */
export function* readRolloutUsage(path: string, from: RolloutCursor): Generator<RolloutStep> {
  let { offset, serviceTier } = from;
  for (const { bytes, end } of readLines(path, offset)) {
    offset = end;
    // Nearly every line is conversation, which is never parsed.
    if (!bytes.includes(USAGE_RECORD) && !bytes.includes(SETTINGS_EVENT)) continue;
    const line = parseJsonObject(bytes.toString()) ?? {};
    const payload = objectOf(line.payload);
    // Only the line's own type counts, because a `compacted` line embeds a copy of the last record.
    if (line.type === USAGE_RECORD) yield { usage: toUsage(line, serviceTier), cursor: { offset, serviceTier } };
    if (line.type === 'event_msg' && payload.type === SETTINGS_EVENT) {
      serviceTier = textOf(objectOf(payload.thread_settings).service_tier);
    }
  }
  yield { cursor: { offset, serviceTier } };
}
