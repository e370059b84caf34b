import type { AppServerError } from '@codex-fleet/codex';
import type { GatewayErrorCode } from '@codex-fleet/contracts/gateway';
import { objectOf } from '@codex-fleet/util/json';
import { GatewayError } from '../http/gateway-error';
import { redactText } from './redact';

const CALLERS_FAULT = [-32600, -32602];

/** Codex gives nearly every refusal the same code, so only the message tells them apart. The first match counts. */
const KNOWN: [RegExp, GatewayErrorCode, ((threadId: string) => string)?][] = [
  [/^(no rollout found|thread not (found|loaded))/, 'THREAD_NOT_FOUND', (id) => `Thread not found: ${id}`],
  [/already has an active writer/, 'CONFLICT', (id) => `Thread ${id} is open in another Codex. Close it there first.`],
  [/^session \S+ is archived/, 'CONFLICT', (id) => `Thread ${id} is archived. Unarchive it first.`],
  [
    /forked history still references/,
    'CONFLICT',
    (id) => `A fork shares the history of thread ${id}. Delete the fork first, or archive this thread.`,
  ],
  [
    /only supports paginated threads/,
    'CONFLICT',
    (id) => `An older Codex wrote thread ${id}. Fork it at that turn instead.`,
  ],
  [
    /ActiveTurnNotSteerable/,
    'CONFLICT',
    () => 'The running turn, such as a compaction, takes no input. Wait for its end.',
  ],
  [/^failed to (re)?load config/, 'CODEX_ERROR'],
  [/^(turn not found|No MCP server named)/, 'NOT_FOUND'],
  [/authentication required|no active turn|cannot steer/, 'CONFLICT'],
];

export function refusalOf({ message, code }: AppServerError, params: object | undefined): GatewayError {
  const said = redactText(message).replace(/\s+/g, ' ').trim();
  if (code === undefined) return new GatewayError('CODEX_UNAVAILABLE', said, { 'Retry-After': '1' });
  const [, known, reword] = KNOWN.find(([pattern]) => pattern.test(message)) ?? [];
  if (known) return new GatewayError(known, reword?.(String(objectOf(params).threadId)) ?? said);
  return new GatewayError(CALLERS_FAULT.includes(code) ? 'INVALID_REQUEST' : 'CODEX_ERROR', said);
}
