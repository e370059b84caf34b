import { sha256 } from '@codex-fleet/util/sha256';
import { inlineToml } from '@codex-fleet/util/toml';

// An `--ephemeral` run has no rollout. A hook on its command line writes a line for each response, in a rollout's form.

export const HOOK_LINE_TYPE = 'post_model_request';
/** Names the file, so that the command, and with it the hash by which Codex trusts it, never changes. */
export const HOOK_FILE_VARIABLE = 'CDX_USAGE_FILE';

const SCRIPT = `printf "{\\"timestamp\\":\\"%s\\",\\"type\\":\\"${HOOK_LINE_TYPE}\\",\\"payload\\":%s}\\n" "$(date -u +%Y-%m-%dT%H:%M:%SZ)" "$(cat)" >>"$${HOOK_FILE_VARIABLE}"`;
/** Codex runs it with the user's shell, which may be fish. */
const COMMAND = `/bin/sh -c '${SCRIPT}'`;
const TIMEOUT_SECONDS = 10;

/** Adds the hook for one run, and trusts that hook alone. */
export function usageHookArguments(): string[] {
  const hook = { async: false, command: COMMAND, timeout: TIMEOUT_SECONDS, type: 'command' };
  const trusted_hash = `sha256:${sha256(JSON.stringify({ event_name: 'post_model_request', hooks: [hook] }))}`;
  return [
    ...['-c', `hooks.PostModelRequest=${inlineToml([{ hooks: [{ ...hook, timeout: BigInt(TIMEOUT_SECONDS) }] }])}`],
    ...['-c', `hooks.state=${inlineToml({ '/<session-flags>/config.toml:post_model_request:0:0': { trusted_hash } })}`],
  ];
}
