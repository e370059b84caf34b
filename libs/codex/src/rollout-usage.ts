import { type JsonObject, objectOf, parseJsonObject, textOf } from './json';
import { readLines } from './lines';
import { growthOf, sameCounts, type TokenCounts, toCounts } from './token-counts';
import { isAtLeast } from './version';

export interface ResponseUsage extends TokenCounts {
  responseId: string | undefined;
  threadId: string | undefined;
  model: string | undefined;
  serviceTier: string | undefined;
  /** Milliseconds since 1970, or NaN. */
  at: number;
}

/** All that is needed to go on reading a rollout later. */
export interface RolloutCursor {
  offset: number;
  /** A usage record does not name its tier. The thread's latest settings do. */
  serviceTier?: string;
  /** The file has a record for each response, so its running totals, and the fields below, are of no use. */
  hasRecords?: boolean;
  threadId?: string;
  model?: string;
  /** The latest running total, as Codex wrote it. */
  total?: JsonObject;
  /** While a fork's copy of its parent's history is being read, the time of the last line that belongs to it. */
  replayedAt?: number;
}

export interface RolloutStep {
  usage?: ResponseUsage;
  cursor: RolloutCursor;
}

/** Earlier versions may write records too, which shows at their first response. */
const KNOWN_TO_WRITE_RECORDS = '0.177.3';
/** A fork copies its parent's lines in one burst, and no model answers this soon after it. */
const REPLAY_GAP_MS = 500;
/** A line names its type first, so the conversation, which is nearly all of a file, is never decoded. */
const HEAD_BYTES = 512;
const WANTED = /"(token_usage_record|thread_settings_applied|token_count|turn_context|session_meta)"/;

const timeOf = (line: JsonObject): number => Date.parse(textOf(line.timestamp) ?? '');

function fromRecord(line: JsonObject, { offset, serviceTier }: RolloutCursor): RolloutStep {
  const { response_id, thread_id, model, usage } = objectOf(line.payload);
  const labels = { responseId: textOf(response_id), threadId: textOf(thread_id), model: textOf(model), serviceTier };
  return {
    usage: { ...labels, at: timeOf(line), ...toCounts(usage) },
    cursor: { offset, serviceTier, hasRecords: true },
  };
}

function fromSessionStart(line: JsonObject, cursor: RolloutCursor): RolloutCursor {
  const { id, forked_from_id, cli_version } = objectOf(line.payload);
  // A second one is the parent's, at the head of its copied history.
  if (cursor.threadId) return { ...cursor, replayedAt: Math.max(cursor.replayedAt ?? 0, timeOf(line) || 0) };
  if (isAtLeast(textOf(cli_version), KNOWN_TO_WRITE_RECORDS)) return { ...cursor, hasRecords: true };
  return { ...cursor, threadId: textOf(id), replayedAt: forked_from_id ? timeOf(line) || 0 : undefined };
}

/** Older versions write only running totals, and repeat them. A response is the difference between two. */
function fromRunningTotal(line: JsonObject, cursor: RolloutCursor): RolloutStep {
  const info = objectOf(objectOf(line.payload).info);
  if (!info.total_token_usage) return { cursor };
  const [total, last, at] = [toCounts(info.total_token_usage), toCounts(info.last_token_usage), timeOf(line)];
  const before = cursor.total && toCounts(cursor.total);
  if (before && sameCounts(total, before)) return { cursor };

  const next = { ...cursor, total: objectOf(info.total_token_usage), replayedAt: undefined };
  if (cursor.replayedAt !== undefined && at <= cursor.replayedAt + REPLAY_GAP_MS)
    return { cursor: { ...next, replayedAt: Math.max(at, cursor.replayedAt) } };

  // With nothing to subtract, the total may be inherited, and only its last response is this file's.
  const counts = (before && growthOf(total, before)) ?? (info.last_token_usage ? last : total);
  if (counts.input + counts.output === 0) return { cursor: next };
  const { threadId, model, serviceTier } = cursor;
  const responseId = threadId && `total:${threadId}:${at}:${total.input + total.output}`;
  return { usage: { responseId, threadId, model, serviceTier, at, ...counts }, cursor: next };
}

// Only a line's own type counts, because a `compacted` line embeds a copy of the last record.
function stepOf(line: JsonObject, cursor: RolloutCursor): RolloutStep {
  const payload = objectOf(line.payload);
  const type = line.type === 'event_msg' ? `event ${String(payload.type)}` : line.type;
  if (type === 'token_usage_record') return fromRecord(line, cursor);
  if (type === 'event thread_settings_applied')
    return { cursor: { ...cursor, serviceTier: textOf(objectOf(payload.thread_settings).service_tier) } };
  if (cursor.hasRecords) return { cursor };
  if (type === 'session_meta') return { cursor: fromSessionStart(line, cursor) };
  if (type === 'turn_context') return { cursor: { ...cursor, model: textOf(payload.model) } };
  return type === 'event token_count' ? fromRunningTotal(line, cursor) : { cursor };
}

/** Each model response after the cursor, then one last step that has only the final cursor. */
export function* readRolloutUsage(path: string, from: RolloutCursor): Generator<RolloutStep> {
  let cursor = from;
  let offset = from.offset;
  for (const { bytes, end } of readLines(path, offset)) {
    offset = end;
    if (!WANTED.test(bytes.toString('latin1', 0, HEAD_BYTES))) continue;
    const step = stepOf(parseJsonObject(bytes.toString()) ?? {}, { ...cursor, offset });
    cursor = step.cursor;
    if (step.usage) yield step;
  }
  yield { cursor: { ...cursor, offset } };
}

/** What was saved of a cursor, or the start if that is damaged or the file has been rewritten since. */
export function restoreCursor(saved: unknown, fileSize: number): RolloutCursor {
  const { offset, serviceTier, hasRecords, threadId, model, total, replayedAt } = objectOf(saved);
  if (typeof offset !== 'number' || !Number.isInteger(offset) || offset < 0 || offset > fileSize) return { offset: 0 };
  return {
    offset,
    serviceTier: textOf(serviceTier),
    hasRecords: hasRecords === true || undefined,
    threadId: textOf(threadId),
    model: textOf(model),
    total: total ? objectOf(total) : undefined,
    replayedAt: typeof replayedAt === 'number' ? replayedAt : undefined,
  };
}
