import { type JsonObject, objectOf, parseJsonObject, textOf } from '@codex-fleet/util/json';
import { readLines } from '@codex-fleet/util/lines';
import { codexCan } from '../capabilities';
import type { RolloutCursor, Turn } from './cursor';
import type { FindRollout } from './files';
import { judgeTotal } from './running-totals';
import { sizeOf, toCounts, type TokenCounts } from './token-counts';
import { HOOK_LINE_TYPE } from './usage-hook';

export interface ResponseUsage extends TokenCounts {
  responseId: string | undefined;
  threadId: string | undefined;
  /** As its own line names it. */
  model: string | undefined;
  serviceTier: string | undefined;
  /** Milliseconds since 1970, or NaN. */
  at: number;
}

export interface RolloutStep {
  usage?: ResponseUsage;
  /** The one that the response belongs to. */
  turn?: Turn;
  cursor: RolloutCursor;
}

/** For a fork whose parent is gone: the copy is written in one burst, and no model answers this soon after it. */
const REPLAY_GAP_MS = 500;
const OPEN_TURNS_KEPT = 8;
/** A line names its type first, so the conversation, which is nearly all of a file, is never decoded. */
const HEAD_BYTES = 512;
const WANTED = new RegExp(
  `"(token_usage_record|thread_settings_applied|token_count|turn_context|session_meta|${HOOK_LINE_TYPE})"`,
);
/** Of these lines only the type matters, and a turn's id. */
const MARK =
  /^[^[]*?"type":"(?:(compacted)"|event_msg","payload":\{"type":"(task_started|task_complete|turn_aborted)"|response_item","payload":\{"type":"(?:reasoning|\w+_call|message",[^[]*"role":"assistant)")/;

const timeOf = (line: JsonObject): number => Date.parse(textOf(line.timestamp) ?? '');

function lineOf(bytes: Buffer): JsonObject | undefined {
  const head = bytes.toString('latin1', 0, HEAD_BYTES);
  const mark = MARK.exec(head);
  if (mark)
    return { type: mark[1] ?? mark[2] ?? 'answer', payload: { turn_id: /"turn_id":"([^"]*)"/.exec(head)?.[1] } };
  return WANTED.test(head) ? parseJsonObject(bytes.toString()) : undefined;
}

function turnOf({ turns = [], model }: RolloutCursor, id?: unknown): Turn {
  return turns.find((turn) => turn.id === id) ?? { model, cwd: turns.at(-1)?.cwd };
}

function fromRecord(line: JsonObject, cursor: RolloutCursor, counts: unknown): RolloutStep {
  const { response_id, thread_id, turn_id, model } = objectOf(line.payload);
  const serviceTier = cursor.serviceTier ?? undefined;
  // An entry with no usable id is known by the hash of these fields, in this order.
  const labels = { responseId: textOf(response_id), threadId: textOf(thread_id), model: textOf(model), serviceTier };
  return {
    usage: { ...labels, at: timeOf(line), ...toCounts(counts) },
    turn: turnOf(cursor, turn_id),
    cursor: { ...cursor, records: 'seen', progress: 'recorded', replayedAt: undefined, inherited: undefined },
  };
}

/** The running totals that a file had by this time, without repeats. */
function totalsIn(path: string, until: number): number[] {
  const totals: number[] = [];
  for (const { bytes } of readLines(path, 0)) {
    const line = lineOf(bytes);
    const total = objectOf(objectOf(line?.payload).info).total_token_usage;
    if (line && total && timeOf(line) <= until && sizeOf(toCounts(total)) !== totals.at(-1))
      totals.push(sizeOf(toCounts(total)));
  }
  return totals;
}

function fromSessionStart(line: JsonObject, cursor: RolloutCursor, find: FindRollout): RolloutCursor {
  const { id, forked_from_id, cli_version } = objectOf(line.payload);
  const next = { ...cursor, threadId: cursor.threadId ?? textOf(id) };
  if (cursor.records) return next;
  if (!cursor.threadId && codexCan(textOf(cli_version), 'usageRecords')) return { ...next, records: 'expected' };
  // A second one is the parent's, at the head of its copied history.
  const parentId = textOf(cursor.threadId ? id : forked_from_id);
  if (!parentId || parentId === next.threadId || cursor.replayedAt !== undefined) return next;
  const parent = find(parentId);
  const replayedAt = timeOf(line) || 0;
  return { ...next, replayedAt, inherited: parent ? totalsIn(parent, replayedAt) : undefined };
}

/** The cursor after a line that a fork has copied from its parent, or undefined if the line is the fork's own. */
function ifReplayed(cursor: RolloutCursor, total: TokenCounts, at: number): RolloutCursor | undefined {
  const { replayedAt, inherited } = cursor;
  const place = inherited?.indexOf(sizeOf(total)) ?? -1;
  if (replayedAt === undefined || (inherited ? place < 0 : at > replayedAt + REPLAY_GAP_MS)) return undefined;
  return { ...cursor, replayedAt: Math.max(at, replayedAt), inherited: inherited?.slice(place + 1) };
}

function fromRunningTotal(line: JsonObject, before: RolloutCursor): RolloutStep {
  const info = objectOf(objectOf(line.payload).info);
  if (!info.total_token_usage) return { cursor: before };
  const [total, at] = [toCounts(info.total_token_usage), timeOf(line)];
  const { records, progress, isAfterCompaction, threadId, model } = before;
  const last = info.last_token_usage ? toCounts(info.last_token_usage) : undefined;
  const endsFirstAnswer = progress === 'answered';
  // Beside records, totals count only from a turn that has none, in which an older Codex has resumed the thread.
  if (records === 'expected' || progress === 'recorded' || (records && !endsFirstAnswer))
    return { cursor: { ...before, totals: [total] } };
  // A turn that fails in mid-answer may repeat a total, so there the turn alone is not evidence enough.
  const judged = { total, last, isAfterCompaction, endsFirstAnswer: endsFirstAnswer && !records };
  const { response, seen } = judgeTotal(before.totals ?? [], judged);
  const cursor = { ...before, totals: seen, progress: 'totalled' as const, isAfterCompaction: undefined };
  if (!response) return { cursor };
  const replayed = ifReplayed(cursor, total, at);
  if (replayed) return { cursor: replayed };

  const responseId = threadId && `total:${threadId}:${at}:${sizeOf(total)}`;
  return {
    usage: { responseId, threadId, model, serviceTier: before.serviceTier ?? undefined, at, ...response },
    turn: turnOf(before),
    cursor: { ...cursor, records: undefined, replayedAt: undefined, inherited: undefined },
  };
}

function withTurns(cursor: RolloutCursor, withoutId: unknown, ...added: Turn[]): RolloutCursor {
  const turns = [...(cursor.turns ?? []).filter(({ id }) => id !== withoutId), ...added].slice(-OPEN_TURNS_KEPT);
  return { ...cursor, turns: turns.length > 0 ? turns : undefined };
}

// Only a line's own type counts, because a `compacted` line embeds a copy of the last record.
function stepOf(line: JsonObject, cursor: RolloutCursor, find: FindRollout): RolloutStep {
  const payload = objectOf(line.payload);
  switch (line.type === 'event_msg' ? `event ${String(payload.type)}` : line.type) {
    case 'token_usage_record':
      return fromRecord(line, cursor, payload.usage);
    case HOOK_LINE_TYPE:
      return payload.token_usage ? fromRecord(line, cursor, payload.token_usage) : { cursor };
    case 'event token_count':
      return fromRunningTotal(line, cursor);
    case 'event thread_settings_applied':
      return { cursor: { ...cursor, serviceTier: textOf(objectOf(payload.thread_settings).service_tier) ?? null } };
    case 'session_meta':
      return { cursor: fromSessionStart(line, cursor, find) };
    case 'turn_context': {
      const turn = { id: textOf(payload.turn_id), model: textOf(payload.model), cwd: textOf(payload.cwd) };
      return { cursor: withTurns({ ...cursor, model: turn.model }, turn.id, turn) };
    }
    case 'task_started':
      return { cursor: { ...cursor, progress: undefined } };
    case 'task_complete':
    case 'turn_aborted':
      return { cursor: withTurns(cursor, payload.turn_id) };
    case 'answer':
      return { cursor: { ...cursor, progress: cursor.progress ?? 'answered' } };
    case 'compacted':
      return { cursor: { ...cursor, isAfterCompaction: cursor.records ? undefined : true } };
    default:
      return { cursor };
  }
}

/** Each model response after the cursor, then one last step that has only the final cursor. */
export function* readRolloutUsage(path: string, from: RolloutCursor, find: FindRollout): Generator<RolloutStep> {
  let cursor = from;
  let offset = from.offset;
  for (const { bytes, end } of readLines(path, offset)) {
    offset = end;
    const line = lineOf(bytes);
    if (!line) continue;
    const step = stepOf(line, { ...cursor, offset }, find);
    cursor = step.cursor;
    if (step.usage) yield step;
  }
  yield { cursor: { ...cursor, offset } };
}
