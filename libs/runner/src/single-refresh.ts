import { type AuthJson, claimsOf, OPENAI_CLAIMS, tokensOf } from '@codex-fleet/codex';
import { objectOf, parseJsonObject, textOf } from '@codex-fleet/util/json';
import type { Task } from './private-codex';
import type { Verdict } from './runner';

// Left to itself, Codex sends a refresh token again at every turn: at start-up if the access token has expired,
// and after each 401. That is eight times in a row when the provider is failing. So it is given an access token
// that never expires, and no address at which a 401 could arise. It then sends the token once, when asked.

const DECOY_SIGNATURE = 'decoy';
const NOWHERE = 'none:';
/** A proxy that gave up waiting says nothing of what happened behind it. */
const TIME_OUT_STATUSES = [408, 504, 524];

const decoyJwt = (claims: object): string =>
  [
    ...[{ alg: 'none' }, claims].map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')),
    DECOY_SIGNATURE,
  ].join('.');

const isDecoy = (token: unknown): boolean => textOf(token)?.endsWith(`.${DECOY_SIGNATURE}`) ?? true;

export function singleRefreshTask(auth: AuthJson, seconds: number): Task {
  const tokens = tokensOf(auth);
  const claims = claimsOf(tokens.id_token);
  // On a workspace plan Codex would not start without that workspace's settings, which are out of its reach here.
  const planless = { ...claims, [OPENAI_CLAIMS]: { ...objectOf(claims[OPENAI_CLAIMS]), chatgpt_plan_type: undefined } };
  return {
    auth: {
      auth_mode: 'chatgpt',
      tokens: { ...tokens, id_token: decoyJwt(planless), access_token: decoyJwt({ exp: Date.UTC(9000, 0) / 1000 }) },
      last_refresh: new Date().toISOString(),
    },
    config: { model_provider: 'openai', chatgpt_base_url: NOWHERE, openai_base_url: NOWHERE },
    env: { LOG_FORMAT: 'json', RUST_LOG: 'codex_http_client::client=debug' },
    seconds,
  };
}

/** The file, if Codex has put a real access token in it. */
export const ifRefreshed = (written: AuthJson | undefined): AuthJson | undefined =>
  written && !isDecoy(tokensOf(written).access_token) ? written : undefined;

/** The login after a refresh. A token that the provider left out of its answer keeps its old value. */
export function refreshedLogin(before: AuthJson, written: AuthJson): AuthJson {
  const { id_token, ...tokens } = tokensOf(written);
  // `auths` names the old access token. The fleet rebuilds an empty one.
  return {
    ...before,
    tokens: { ...tokensOf(before), ...tokens, ...(!isDecoy(id_token) && { id_token }) },
    last_refresh: written.last_refresh,
    auths: {},
  };
}

export interface TokenRequest {
  url?: string;
  /** NaN if there was no answer. */
  status: number;
  neverConnected?: boolean;
}

/** `gave up`: it now reports no account, as it does after a failure that it knows to be final. */
export type Reaction = 'gave up' | 'carried on' | 'none';

/** Codex's answer hides how a refresh went, but its log has the one request that it made. */
export function requestIn(log: string[]): TokenRequest | undefined {
  const fields = log.map((line) => objectOf(parseJsonObject(line)?.fields)).findLast(({ method }) => method === 'POST');
  return (
    fields && {
      url: textOf(fields.url),
      status: parseInt(textOf(fields.status) ?? ''),
      neverConnected: fields.is_connect === true,
    }
  );
}

/** Why a refresh left the file as it was. */
export function explainFailure(request: TokenRequest | undefined, reaction: Reaction): Verdict {
  const status = request?.status ?? NaN;
  if (!request && reaction !== 'none')
    return {
      outcome: 'trouble',
      reason: "Codex would not send it, for a fault in the login or in the runner's config",
    };
  if (reaction === 'gave up') return { outcome: 'dead', reason: 'OpenAI no longer accepts its refresh token' };
  if (request?.neverConnected) return { outcome: 'trouble', reason: 'OpenAI cannot be reached' };
  if (status >= 400 && !TIME_OUT_STATUSES.includes(status))
    return { outcome: 'trouble', reason: `OpenAI answered HTTP ${status}` };
  return { outcome: 'unanswered', reason: `OpenAI gave no usable answer${status ? ` (HTTP ${status})` : ''}` };
}
