import { objectOf, parseJsonObject } from '@codex-fleet/util/json';
import { readLines } from '@codex-fleet/util/lines';
import { codexLacks } from '../capabilities';
import type { RolloutFile } from './files';

const TAIL_BYTES = 16 * 1024;
const ENDINGS = ['task_complete', 'error'];
const UNAUTHORIZED = /"http_status_code":401\b|"unauthorized"|\b401 Unauthorized/;

/**
 * Whether the thread's last turn has ended in a 401, or on a Codex that records no errors, whether it may have.
 * Only the end of the file is read.
 */
export function endsInRejection({ path, size, isCompressed }: RolloutFile, codexVersion?: string): boolean {
  if (isCompressed) return false;
  const hidesErrors = codexLacks(codexVersion, 'errorsInRollout');
  let isRejected = false;
  for (const { bytes } of readLines(path, Math.max(0, size - TAIL_BYTES), TAIL_BYTES)) {
    const { type, payload } = parseJsonObject(bytes.toString()) ?? {};
    const event = type === 'event_msg' ? objectOf(payload) : {};
    if (event.type === 'task_started') isRejected = false;
    if (hidesErrors && event.type === 'task_complete') isRejected ||= event.last_agent_message === null;
    if (ENDINGS.includes(String(event.type)))
      isRejected ||= UNAUTHORIZED.test(JSON.stringify(event.type === 'error' ? event : (event.error ?? null)));
  }
  return isRejected;
}
