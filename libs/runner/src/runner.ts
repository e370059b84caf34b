import { type AuthJson, refreshTokenOf } from '@codex-fleet/codex';
import { sha256 } from '@codex-fleet/util/sha256';

export const OUTCOMES = [
  'ok',
  /** The provider refuses the access token. */
  'rejected',
  /** The provider refuses the refresh token, for good. */
  'dead',
  /** Something that may pass, and has not spent the refresh token. */
  'trouble',
  /** The refresh token went out and no usable answer came back, so it may be spent. */
  'unanswered',
] as const;

export interface Verdict {
  outcome: (typeof OUTCOMES)[number];
  /** Fit to log. Present unless all is well. */
  reason?: string;
  /** The login as a refresh left it. */
  updatedAuth?: AuthJson;
  codexVersion?: string;
}

/** Tries and refreshes logins. A refresh is named after the token that it spends. */
export interface Runner {
  /** @param withTurn also ask a model for one word, which spends tokens */
  check(auth: AuthJson, withTurn: boolean, stopping?: AbortSignal): Promise<Verdict>;
  /** The runner keeps the result until it is told to forget it. */
  refresh(auth: AuthJson): Promise<Verdict>;
  /** The result of a refresh whose caller never got it. */
  collect(refreshId: string): Promise<AuthJson | undefined>;
  forget(refreshId: string): Promise<void>;
}

/** Giving up on a refresh can lose the login, so it gets this many times the time of a check. */
export const REFRESH_TIMEOUT_FACTOR = 4;

export function refreshIdOf(auth: AuthJson): string | undefined {
  const token = refreshTokenOf(auth);
  return token && sha256(token);
}

/** A reason may be Codex's own output, so anything in it that is long enough to be a token is masked. */
export const maskTokens = (text: string): string => text.replace(/[\w.+/=-]{20,}/g, '…').slice(0, 500);

/** The codes of a request that failed before it could spend anything. */
export const NEVER_CONNECTED =
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH|UND_ERR_CONNECT_TIMEOUT)$|CERT|VERIFY/;
