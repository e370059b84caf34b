import { objectOf, parseJsonObject } from '@codex-fleet/util/json';
import { readLines } from '@codex-fleet/util/lines';
import { codexLacks } from '../capabilities';
import type { RolloutFile } from './files';

const TAIL_BYTES = 16 * 1024;
/** A review's findings come after the line that marks it, and may be long. */
const LONG_TAIL_BYTES = 256 * 1024;
/** A review, a compaction and a shell command end with no message even when they go well, and have no `turn_context`. */
const EXPECT_NO_ANSWER = ['task_started', 'exited_review_mode', 'context_compacted'];
const ENDINGS = ['task_complete', 'error'];
const UNAUTHORIZED = /"http_status_code":401\b|"unauthorized"|\b401 Unauthorized/;

/**
 * Whether the thread's last turn has ended in a 401, or on a Codex that records no errors, whether it may have.
 * Only the end of the file is read.
 */
export function endsInRejection({ path, size, isCompressed }: RolloutFile, codexVersion?: string): boolean {
  if (isCompressed) return false;
  const hidesErrors = codexLacks(codexVersion, 'errorsInRollout');
  const tail = hidesErrors ? LONG_TAIL_BYTES : TAIL_BYTES;
  let isRejected = false;
  let expectsAnswer = true;
  for (const { bytes } of readLines(path, Math.max(0, size - tail), tail)) {
    const { type, payload } = parseJsonObject(bytes.toString()) ?? {};
    const event = type === 'event_msg' ? objectOf(payload) : {};
    if (event.type === 'task_started') isRejected = false;
    if (type === 'turn_context') expectsAnswer = true;
    if (EXPECT_NO_ANSWER.includes(String(event.type))) expectsAnswer = false;
    if (hidesErrors && expectsAnswer && event.type === 'task_complete')
      isRejected ||= event.last_agent_message === null;
    if (ENDINGS.includes(String(event.type)))
      isRejected ||= UNAUTHORIZED.test(JSON.stringify(event.type === 'error' ? event : (event.error ?? null)));
  }
  return isRejected;
}
