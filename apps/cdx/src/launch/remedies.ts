import { codexLacks, personalTokenOf } from '@codex-fleet/codex';
import { API_DISABLED, INVALID_API_KEY, type SyncedLogin } from '@codex-fleet/contracts';
import { FleetRefused, messageOf } from '@codex-fleet/host';

const REGISTER_AGAIN = 'Register this host again in the console, and run its install command.';

/** What to do about a failed call to the fleet. */
export function remedyFor(error: unknown): string {
  if (error instanceof FleetRefused) {
    if (error.code === 'ip_mismatch') return 'If this machine has moved, allow roaming for it in the console.';
    if (error.code === 'insecure_api_disabled') return "Open this host's window in the console.";
    if (error.message === INVALID_API_KEY || error.code === 'installation_mismatch') return REGISTER_AGAIN;
    if (error.message === API_DISABLED) return 'An admin must turn the kill switch off.';
    if (error.status === 429) return 'Wait a few minutes, or raise the rate limit on the server.';
  }
  return /certificate/i.test(messageOf(error))
    ? "If the fleet has a private authority, set CDX_CA_FILE to that authority's certificate."
    : 'Check that the server is running, and that this machine and its proxy variables can reach it.';
}

/** What is wrong with the fleet's login and what to do, if a user of this host needs to know. */
export function loginProblem({ state, message }: SyncedLogin, isSecure: boolean): string | undefined {
  const how = isSecure ? 'in the console, or here with: cdx login' : 'in the console.';
  if (state === 'missing') return `The fleet has no login yet. Sign in ${how}`;
  return state === 'dead' ? `${String(message).replace(/\.$/, '')} ${how}` : undefined;
}

/** What has come of telling the fleet that a turn failed with a 401. */
export function afterRejection({ auth, message }: SyncedLogin, codexVersion: string | undefined): string {
  // Codex reads a personal access token only when it starts.
  if (auth && personalTokenOf(auth))
    return 'OpenAI rejected the token, and the fleet has sent a new one. Start Codex again.';
  if (auth) return 'OpenAI rejected the token, and the fleet has sent a new one. Try again.';
  const cause = codexLacks(codexVersion, 'errorsInRollout')
    ? 'A turn ended with no answer, and this Codex does not record why'
    : 'A turn failed with a 401';
  return `${cause}, so the fleet was asked to check its login.${message ? ` ${message}` : ''}`;
}
