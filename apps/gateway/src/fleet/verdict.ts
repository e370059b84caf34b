import type { AuthJson } from '@codex-fleet/codex';
import type { SyncResponse } from '@codex-fleet/contracts';
import { isDenial, messageOf, quotaStandingOf, type Standing, whyNotOffline } from '@codex-fleet/host';
import { GatewayError } from '../http/gateway-error';

/** Whether a turn may start. */
export interface Verdict {
  refusal?: GatewayError;
  warning?: string;
}

export function verdictOn(answer: SyncResponse, env: NodeJS.ProcessEnv): Verdict {
  const { state, message: problem } = answer.login;
  const { action, message = '' } = quotaStandingOf(answer, env);
  if (action === 'deny')
    return {
      refusal: new GatewayError('QUOTA_EXCEEDED', `${message} The fleet's policy stops Codex until it resets.`),
    };
  // As cdx does, it lets Codex try all the same, because a custom provider needs no login.
  const warnings = [state === 'missing' ? 'The fleet has no login yet. Sign in, in the console.' : problem, message];
  return { warning: warnings.filter(Boolean).join(' ') };
}

export function verdictOnFailure(error: unknown, auth: AuthJson | undefined, standing: Standing): Verdict {
  if (isDenial(error))
    return { refusal: new GatewayError('FLEET_REFUSED', `The fleet refuses this host: ${error.message}`) };
  const obstacle = whyNotOffline(auth, standing, Date.now());
  if (!obstacle) return { warning: `Not synced: ${messageOf(error)}.` };
  return { refusal: new GatewayError('FLEET_UNAVAILABLE', `${messageOf(error)}, and ${obstacle}.`) };
}
