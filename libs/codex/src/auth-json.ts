import { type Instant, parseInstant } from '@codex-fleet/util/instant';
import { isJsonObject, type JsonObject, objectOf, parseJsonFile, textOf } from '@codex-fleet/util/json';
import { sha256 } from '@codex-fleet/util/sha256';
import { claimsOf, OPENAI_CLAIMS, personalTokenOf, tokensOf } from './tokens';

export type AuthJson = JsonObject;

export const parseAuthJson: (source: Uint8Array | string) => AuthJson | undefined = parseJsonFile;

/** What Codex sends as its bearer token: a personal or a ChatGPT access token, else the API key. */
export const bearerTokenOf = (auth: AuthJson): string | undefined =>
  personalTokenOf(auth) ?? textOf(tokensOf(auth).access_token) ?? textOf(auth.OPENAI_API_KEY);

/** What ChatGPT's own API takes. Undefined for an API key, and for a personal access token, which names no account. */
export function chatGptCredentialsOf(
  auth: AuthJson,
): { accessToken: string; accountId: string | undefined } | undefined {
  const { access_token, account_id } = tokensOf(auth);
  const accessToken = textOf(access_token);
  return accessToken === undefined ? undefined : { accessToken, accountId: textOf(account_id) };
}

/** Codex goes by the id token alone. */
export const isFedRamp = (auth: AuthJson): boolean =>
  objectOf(claimsOf(tokensOf(auth).id_token)[OPENAI_CLAIMS]).chatgpt_account_is_fedramp === true;

export const lastRefreshOf = (auth: AuthJson): Instant | undefined => parseInstant(auth.last_refresh);

/** Codex writes an API key or a personal access token with no `last_refresh`, and the fleet orders logins by it. */
export function stampUndatedLogin(auth: AuthJson, now: Date): AuthJson {
  const isApiKeyLogin = textOf(auth.OPENAI_API_KEY) !== undefined && !isJsonObject(auth.tokens);
  return isApiKeyLogin || personalTokenOf(auth)
    ? { ...auth, last_refresh: auth.last_refresh ?? now.toISOString() }
    : auth;
}

/**
 * Equal for two files exactly when they hold the same secrets. The bytes are no guide,
 * because Codex drops the fields it does not know whenever it rewrites the file.
 */
export function credentialFingerprint(auth: AuthJson): string {
  const personalToken = personalTokenOf(auth);
  if (personalToken) return sha256(JSON.stringify([personalToken]));
  const { access_token, refresh_token } = tokensOf(auth);
  // Where the secrets of other kinds of login sit is unknown, so all of such a file counts.
  const secrets = bearerTokenOf(auth) ? [access_token, refresh_token, auth.OPENAI_API_KEY] : auth;
  return sha256(JSON.stringify(secrets));
}

/** Names the user and the workspace of a ChatGPT login. */
export function accountOf(auth: AuthJson): string | undefined {
  const tokens = tokensOf(auth);
  const claims = claimsOf(tokens.id_token)[OPENAI_CLAIMS];
  const { chatgpt_account_id, chatgpt_user_id } = objectOf(claims);
  const workspace = textOf(tokens.account_id) ?? textOf(chatgpt_account_id);
  // The members of a team share one account id.
  return workspace && `${workspace}/${textOf(chatgpt_user_id) ?? ''}`;
}

/** Whether both are ChatGPT logins of one user in one workspace. */
export function isSameAccount(a: AuthJson, b: AuthJson): boolean {
  const account = accountOf(a);
  return account !== undefined && account === accountOf(b);
}

/** Whose login it is, for show. */
export function ownerOf(auth: AuthJson): { email: string | null; plan: string | null } {
  const claims = claimsOf(tokensOf(auth).id_token);
  return {
    email: textOf(claims.email) ?? null,
    plan: textOf(objectOf(claims[OPENAI_CLAIMS]).chatgpt_plan_type) ?? null,
  };
}
