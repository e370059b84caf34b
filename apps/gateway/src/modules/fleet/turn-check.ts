import type { AuthJson } from '@codex-fleet/codex';
import type { SyncResponse } from '@codex-fleet/contracts';
import { isDenial, type LastKnownStatus, messageOf, offlineRefusalOf, quotaStatusOf } from '@codex-fleet/host';
import { GatewayError } from '../../platform/http/gateway-error';

/** Whether a turn may start. */
export interface TurnDecision {
  refusal?: GatewayError;
  warning?: string;
}

/** What a thread's turns draw on. */
export interface Spending {
  usesLogin: boolean;
  model?: string;
}

export const ON_THE_PLAN: Spending = { usesLogin: true };

export type TurnCheck = (spending: Spending) => TurnDecision;

export const checkBySync =
  (answer: SyncResponse, env: NodeJS.ProcessEnv): TurnCheck =>
  ({ usesLogin, model }) => {
    if (!usesLogin) return {};
    const { state, message: problem } = answer.login;
    const { message = '', remedy } = quotaStatusOf(answer, env, model);
    if (remedy) return { refusal: new GatewayError('QUOTA_EXCEEDED', `${message} ${remedy}`) };
    const warnings = [state === 'missing' ? 'The fleet has no login yet. Sign in, in the console.' : problem, message];
    return { warning: warnings.filter(Boolean).join(' ') };
  };

export const checkByFailure =
  (error: unknown, auth: AuthJson | undefined, status: LastKnownStatus): TurnCheck =>
  ({ usesLogin }) => {
    if (isDenial(error))
      return { refusal: new GatewayError('FLEET_REFUSED', `The fleet refuses this host: ${error.message}`) };
    const obstacle = offlineRefusalOf(auth, status, Date.now(), usesLogin);
    if (!obstacle) return { warning: `Not synced: ${messageOf(error)}.` };
    return { refusal: new GatewayError('FLEET_UNAVAILABLE', `${messageOf(error)}, and ${obstacle}.`) };
  };
