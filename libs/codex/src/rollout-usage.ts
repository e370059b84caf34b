import { type JsonObject, objectOf, parseJsonObject, textOf } from './json';
import { readLines } from './lines';
import type { FindRollout } from './rollout-files';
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
  /** And the parent's totals that may still come, if its file was there to read. */
  inherited?: number[];
}

export interface RolloutStep {
  usage?: ResponseUsage;
  cursor: RolloutCursor;
}

/** Earlier versions may write records too, which shows at their first response. */
const KNOWN_TO_WRITE_RECORDS = '0.177.3';
/** For a fork whose parent is gone: the copy is written in one burst, and no model answers this soon after it. */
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

const sizeOf = ({ input, output }: TokenCounts): number => input + output;

/** The running totals that a file had by this time, without repeats. */
function totalsIn(path: string, until: number): number[] {
  const totals: number[] = [];
  for (const { line } of wantedLines(path, 0)) {
    const total = objectOf(objectOf(line?.payload).info).total_token_usage;
    if (line && total && timeOf(line) <= until && sizeOf(toCounts(total)) !== totals.at(-1))
      totals.push(sizeOf(toCounts(total)));
  }
  return totals;
}

function* wantedLines(path: string, offset: number): Generator<{ line?: JsonObject; end: number }> {
  for (const { bytes, end } of readLines(path, offset))
    yield {
      line: WANTED.test(bytes.toString('latin1', 0, HEAD_BYTES)) ? parseJsonObject(bytes.toString()) : undefined,
      end,
    };
}

function fromSessionStart(line: JsonObject, cursor: RolloutCursor, find: FindRollout): RolloutCursor {
  const { id, forked_from_id, cli_version } = objectOf(line.payload);
  if (!cursor.threadId && isAtLeast(textOf(cli_version), KNOWN_TO_WRITE_RECORDS))
    return { ...cursor, hasRecords: true };
  // A second one is the parent's, at the head of its copied history.
  const parentId = textOf(cursor.threadId ? id : forked_from_id);
  const next = { ...cursor, threadId: cursor.threadId ?? textOf(id) };
  if (!parentId || parentId === next.threadId || cursor.replayedAt !== undefined) return next;
  const parent = find(parentId);
  const replayedAt = timeOf(line) || 0;
  return { ...next, replayedAt, inherited: parent ? totalsIn(parent, replayedAt) : undefined };
}

/** Older versions write only running totals, and repeat them. A response is the difference between two. */
function fromRunningTotal(line: JsonObject, cursor: RolloutCursor): RolloutStep {
  const info = objectOf(objectOf(line.payload).info);
  if (!info.total_token_usage) return { cursor };
  const [total, last, at] = [toCounts(info.total_token_usage), toCounts(info.last_token_usage), timeOf(line)];
  const before = cursor.total && toCounts(cursor.total);
  if (before && sameCounts(total, before)) return { cursor };

  const next = { ...cursor, total: objectOf(info.total_token_usage), replayedAt: undefined, inherited: undefined };
  const { replayedAt, inherited } = cursor;
  const place = inherited?.indexOf(sizeOf(total)) ?? -1;
  if (replayedAt !== undefined && (inherited ? place >= 0 : at <= replayedAt + REPLAY_GAP_MS))
    return { cursor: { ...next, replayedAt: Math.max(at, replayedAt), inherited: inherited?.slice(place + 1) } };

  // With nothing to subtract, the total may be inherited, and only its last response is this file's.
  const counts = (before && growthOf(total, before)) ?? (info.last_token_usage ? last : total);
  if (sizeOf(counts) === 0) return { cursor: next };
  const { threadId, model, serviceTier } = cursor;
  const responseId = threadId && `total:${threadId}:${at}:${sizeOf(total)}`;
  return { usage: { responseId, threadId, model, serviceTier, at, ...counts }, cursor: next };
}

// Only a line's own type counts, because a `compacted` line embeds a copy of the last record.
function stepOf(line: JsonObject, cursor: RolloutCursor, find: FindRollout): RolloutStep {
  const payload = objectOf(line.payload);
  const type = line.type === 'event_msg' ? `event ${String(payload.type)}` : line.type;
  if (type === 'token_usage_record') return fromRecord(line, cursor);
  if (type === 'event thread_settings_applied')
    return { cursor: { ...cursor, serviceTier: textOf(objectOf(payload.thread_settings).service_tier) } };
  if (cursor.hasRecords) return { cursor };
  if (type === 'session_meta') return { cursor: fromSessionStart(line, cursor, find) };
  if (type === 'turn_context') return { cursor: { ...cursor, model: textOf(payload.model) } };
  return type === 'event token_count' ? fromRunningTotal(line, cursor) : { cursor };
}

/** Each model response after the cursor, then one last step that has only the final cursor. */
export function* readRolloutUsage(path: string, from: RolloutCursor, find: FindRollout): Generator<RolloutStep> {
  let cursor = from;
  let offset = from.offset;
  for (const { line, end } of wantedLines(path, offset)) {
    offset = end;
    if (!line) continue;
    const step = stepOf(line, { ...cursor, offset }, find);
    cursor = step.cursor;
    if (step.usage) yield step;
  }
  yield { cursor: { ...cursor, offset } };
}

/** What was saved of a cursor, or the start if that is damaged or the file has been rewritten since. */
export function restoreCursor(saved: unknown, fileSize: number): RolloutCursor {
  const { offset, serviceTier, hasRecords, threadId, model, total, replayedAt, inherited } = objectOf(saved);
  if (typeof offset !== 'number' || !Number.isInteger(offset) || offset < 0 || offset > fileSize) return { offset: 0 };
  return {
    offset,
    serviceTier: textOf(serviceTier),
    hasRecords: hasRecords === true || undefined,
    threadId: textOf(threadId),
    model: textOf(model),
    total: total ? objectOf(total) : undefined,
    replayedAt: typeof replayedAt === 'number' ? replayedAt : undefined,
    inherited: Array.isArray(inherited) ? inherited.map(Number) : undefined,
  };
}
