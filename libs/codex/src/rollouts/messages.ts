import { type JsonObject, objectOf, parseJsonObject, textOf } from '@codex-fleet/util/json';
import { readLines } from '@codex-fleet/util/lines';
import { setImmediate as breathe } from 'node:timers/promises';
import type { FindRollout } from './files';

const MAX_LINE_BYTES = 8 * 1024 * 1024;
/** A line's type comes within this many bytes, so most lines need no parsing. */
const HEAD_BYTES = 512;
const MAY_BE_MESSAGE = /"(message|user_message|agent_message|UserMessage|AgentMessage)"/;
const BYTES_PER_YIELD = 4 * 1024 * 1024;
const MAX_ANCESTORS = 1000;
/** What Codex itself puts to the model in the user's name. */
const CONTEXT = /^\s*(<\/?[a-z_]+[ >]|# AGENTS\.md instructions)/;
const ROLES: Record<string, Role | undefined> = {
  user_message: 'user',
  UserMessage: 'user',
  agent_message: 'assistant',
  AgentMessage: 'assistant',
};

type Role = 'user' | 'assistant';

export interface Message {
  role: Role;
  text: string;
}

/** Codex records most messages twice: as an event for people, and as an item for the model. */
type Recorded = Message & { isEvent: boolean };

const textsIn = (content: unknown): string[] =>
  [content].flat().flatMap((part) => {
    const text = typeof part === 'string' ? part : objectOf(part).text;
    return typeof text === 'string' ? text : [];
  });

function messageIn(line: JsonObject): Recorded | undefined {
  // The oldest rollouts have no wrapper.
  const payload = objectOf(line.payload ?? line);
  const { type, role, message, content } = payload.type === 'item_completed' ? objectOf(payload.item) : payload;
  const speaker = line.type === 'event_msg' && Object.hasOwn(ROLES, String(type)) && ROLES[String(type)];
  if (speaker) return { role: speaker, text: textsIn(message ?? content).join(''), isEvent: true };
  if (type !== 'message' || (role !== 'user' && role !== 'assistant')) return undefined;
  const text = textsIn(content)
    .filter((each) => role === 'assistant' || !CONTEXT.test(each))
    .join('');
  return text ? { role, text, isEvent: false } : undefined;
}

/** A rollout's first line, which says whose it is and where it ran. Empty if it has none. */
export function readSessionMeta(path: string): JsonObject {
  const [first] = readLines(path, 0);
  const line = parseJsonObject(first?.bytes.toString() ?? '');
  return line?.type === 'session_meta' ? objectOf(line.payload) : {};
}

/** A fork or a rollback starts a file that only points at its earlier history. Oldest first, each with how much of it counts. */
export function historyPartsOf(path: string, find: FindRollout): { path: string; end: number }[] {
  const parts = [{ path, end: Infinity }];
  for (let latest = path; parts.length < MAX_ANCESTORS;) {
    const { thread_id, end_byte_offset } = objectOf(readSessionMeta(latest).history_base);
    const id = textOf(thread_id);
    const earlier = id && find(id);
    if (!earlier || parts.some((part) => part.path === earlier)) break;
    parts.unshift({ path: (latest = earlier), end: Number(end_byte_offset) });
  }
  return parts;
}

async function* recordedIn(path: string, until: number): AsyncGenerator<Recorded> {
  let yieldAt = BYTES_PER_YIELD;
  for (const { bytes, end } of readLines(path, 0, MAX_LINE_BYTES, true)) {
    if (end > until) return;
    const line =
      MAY_BE_MESSAGE.test(bytes.toString('latin1', 0, HEAD_BYTES)) && parseJsonObject(bytes.toString().trim());
    const message = line && messageIn(line);
    if (message) yield message;
    if (end < yieldAt) continue;
    yieldAt = end + BYTES_PER_YIELD;
    await breathe();
  }
}

/** What the user and the model said, in fixed memory, and leaving room for other work. */
export async function* readMessages(path: string, find: FindRollout): AsyncGenerator<Message> {
  let unpaired: Recorded | undefined;
  for (const part of historyPartsOf(path, find)) {
    for await (const next of recordedIn(part.path, part.end)) {
      const isPair = next.role === unpaired?.role && next.isEvent !== unpaired.isEvent;
      const ready = isPair && next.isEvent ? next : unpaired;
      if (ready) yield { role: ready.role, text: ready.text };
      unpaired = isPair ? undefined : next;
    }
  }
  if (unpaired) yield { role: unpaired.role, text: unpaired.text };
}
