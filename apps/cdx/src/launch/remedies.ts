import { codexLacks, personalTokenOf } from '@codex-fleet/codex';
import { API_DISABLED, INVALID_API_KEY, type SyncedLogin } from '@codex-fleet/contracts';
import { FleetRefused, isDenial, messageOf, NOT_THE_FLEET } from '@codex-fleet/host';

const REGISTER_AGAIN = 'An admin must add this host again in the console. Then run its new install command here.';

export const EPHEMERAL_AND_GONE =
  'This ephemeral host has been removed, as happens after 30 idle minutes. Run the join command again, or run cdx with CDX_JOIN_KEY set.';

/** The server's own words for these are fixed for older clients, and mean little to a user. */
const REASONS: Record<string, string | undefined> = {
  insecure_api_disabled: 'This host is time-limited, and may not use the login now',
  ip_mismatch: "This host's key works only from the IP address that first used it",
  installation_mismatch: 'This cdx belongs to another fleet than the one at that address',
};

/** Why a call to the fleet has failed, with no full stop. */
export const reasonFor = (error: unknown): string =>
  (error instanceof FleetRefused && REASONS[error.code ?? '']) || messageOf(error);

/** What to do about a failed call to the fleet. */
export function remedyFor(error: unknown): string {
  if (error instanceof FleetRefused) {
    if (error.code === 'ip_mismatch')
      return 'If this machine has moved, an admin can choose "Allow this address" or "Let it roam" on the console\'s overview.';
    if (error.code === 'insecure_api_disabled') return 'Ask an admin to allow it access in the console.';
    if (error.message === INVALID_API_KEY || error.code === 'installation_mismatch') return REGISTER_AGAIN;
    if (error.message === API_DISABLED) return 'An admin must turn the kill switch off in the console.';
    if (error.status === 429) return "Wait a few minutes, or ask an admin to raise the server's rate limit.";
  }
  if (messageOf(error).includes(NOT_THE_FLEET))
    return 'It was sent nothing. If the server has moved, run cdx --move-to with its new address.';
  return /certificate/i.test(messageOf(error))
    ? "If the fleet uses a private certificate authority, set CDX_CA_FILE to the path of that authority's certificate."
    : 'Check that the server is running, and that this machine and its proxy variables can reach it. If it has moved, run cdx --move-to with its new address.';
}

/** Any error in whole sentences, with what to do if the fleet has shut this host out. */
export const explain = (error: unknown): string =>
  `${reasonFor(error)}.${isDenial(error) ? ` ${remedyFor(error)}` : ''}`;

/** What is wrong with the fleet's login and what to do, if a user of this host needs to know. */
export function loginProblem(
  { state, message }: Pick<SyncedLogin, 'state' | 'message'>,
  maySignIn: boolean,
): string | undefined {
  const how = maySignIn ? 'in the console, or here with: cdx login' : 'in the console.';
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
    : 'A turn failed with a 401 (unauthorized)';
  return `${cause}, so cdx asked the fleet to check its login.${message ? ` ${message}` : ''}`;
}
