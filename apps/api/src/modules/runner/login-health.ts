import { personalTokenOf } from '@codex-fleet/codex';
import type { LoginHealth, LoginState } from '@codex-fleet/contracts';
import { wireTime } from '@codex-fleet/util/time';
import type { HoldCause } from '../vault/refresh-hold';
import type { TokenRecord } from '../vault/refresh-token.entity';
import type { StoredLogin } from '../vault/stored-login';
import { stateOf, type TokenFacts } from './refresh-plan';

const DOUBT =
  'A refresh token works only once, and this one may be spent, so the server will not try it again until the access token has expired. Sign in again to be safe.';
const SUPERSEDED = `A host may have refreshed this login. ${DOUBT}`;

function messageFor(state: LoginState, reason: string | null | undefined): string | null {
  switch (state) {
    case 'ok':
    case 'refreshing':
      return null;
    case 'missing':
      return 'The fleet has no login yet.';
    case 'trouble':
      return `The server could not refresh the login: ${String(reason)}. It will try again.`;
    case 'interrupted':
      return `A refresh of the login was cut short: ${reason ?? 'its server stopped'}. ${DOUBT}`;
    case 'unconfirmed':
      return (
        `The server is not refreshing the login, because ${String(reason)}. ` +
        'An admin must confirm it in the console, or sign in again.'
      );
    case 'dead':
      return `The fleet's login has ended: ${reason ?? 'it has expired, and has no refresh token'}. Please sign in again.`;
  }
}

/** @param refreshAt Infinity if no refresh is to come */
export function healthOf(
  login: StoredLogin | undefined,
  record: (TokenFacts & Pick<TokenRecord, 'reason'>) | undefined,
  refreshAt: number,
): LoginHealth {
  const now = Date.now();
  const state = !login ? 'missing' : now >= refreshAt ? 'refreshing' : stateOf(login, record, now);
  return {
    state,
    message: state === 'interrupted' && record?.state === 'superseded' ? SUPERSEDED : messageFor(state, record?.reason),
    expires_at: wireTime(login?.expiresAt ?? null),
    next_refresh_at: Number.isFinite(refreshAt) ? wireTime(refreshAt) : null,
  };
}

const TOKEN_ENDED = 'OpenAI rejects its personal access token, which may have expired or been revoked';

export const inTrouble = (health: LoginHealth, reason: string): LoginHealth => ({
  ...health,
  state: 'trouble',
  message: messageFor('trouble', reason),
});

export function rejected(health: LoginHealth, login: StoredLogin | undefined): LoginHealth {
  if (health.state !== 'ok') return health;
  // No refresh can mend that.
  if (login && personalTokenOf(login.auth))
    return { ...health, state: 'dead', message: messageFor('dead', TOKEN_ENDED) };
  const message =
    "OpenAI rejects the fleet's token, and refreshing it has not helped. Check the account, or sign in again.";
  return { ...health, state: 'trouble', message };
}

const DOUBTS: Record<HoldCause, string> = {
  import: 'the server that it was imported from may still use it',
  restore: 'it is from a backup, and may have been refreshed since',
};

export const onHold = (health: LoginHealth, cause: HoldCause): LoginHealth =>
  health.state === 'dead'
    ? health
    : { ...health, state: 'unconfirmed', message: messageFor('unconfirmed', DOUBTS[cause]) };
