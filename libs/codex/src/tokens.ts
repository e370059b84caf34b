import { type JsonObject, objectOf, parseJsonObject, textOf } from '@codex-fleet/util/json';

export const OPENAI_CLAIMS = 'https://api.openai.com/auth';

/** What `codex login --with-access-token` stores. Unless `auth_mode` names another, Codex prefers it to any credential. */
export const personalTokenOf = (auth: JsonObject): string | undefined =>
  (auth.auth_mode ?? 'personalAccessToken') === 'personalAccessToken' ? textOf(auth.personal_access_token) : undefined;

/** Empty beside a personal access token, so that tokens which Codex ignores cannot lend it their account or dates. */
export const tokensOf = (auth: JsonObject): JsonObject => (personalTokenOf(auth) ? {} : objectOf(auth.tokens));

export const refreshTokenOf = (auth: JsonObject): string | undefined => textOf(tokensOf(auth).refresh_token);

/** Unverified, and empty if the value is not a JWT. */
export function claimsOf(jwt: unknown): JsonObject {
  const payload = textOf(jwt)?.split('.')[1] ?? '';
  return parseJsonObject(Buffer.from(payload, 'base64url').toString()) ?? {};
}

const LATEST_SECOND = Date.UTC(9999, 0) / 1000;
const millisOf = (seconds: unknown): number | undefined =>
  typeof seconds === 'number' && seconds >= 0 ? Math.floor(Math.min(seconds, LATEST_SECOND)) * 1000 : undefined;

/** In milliseconds since 1970, as far as the access token tells. */
export function accessTokenDates(auth: JsonObject): { issuedAt?: number; expiresAt?: number } {
  const { iat, exp } = claimsOf(tokensOf(auth).access_token);
  return { issuedAt: millisOf(iat), expiresAt: millisOf(exp) };
}

export const hasExpired = (auth: JsonObject, now: number): boolean =>
  now >= (accessTokenDates(auth).expiresAt ?? Infinity);

/** As Codex decides it, for a file that may hold several kinds of credential. */
export const usesApiKey = (auth: JsonObject): boolean =>
  !personalTokenOf(auth) && textOf(auth.OPENAI_API_KEY) !== undefined && (auth.auth_mode ?? 'apikey') === 'apikey';

/** Older wrappers delete a file that has no `auths`. */
const authsFor = (token: unknown) => ({ 'api.openai.com': { token, token_type: 'bearer' } });

/**
 * The login in a form that Codex can use, but can neither refresh nor revoke. It is built from named
 * fields, so no unknown one can carry the refresh token along.
 */
export function accessOnlyCopy(auth: JsonObject): JsonObject {
  const { id_token, access_token, account_id } = tokensOf(auth);
  const { OPENAI_API_KEY, last_refresh } = auth;
  const personal_access_token = personalTokenOf(auth);
  if (personal_access_token)
    return { OPENAI_API_KEY: null, personal_access_token, last_refresh, auths: authsFor(personal_access_token) };
  if (textOf(access_token) === undefined && refreshTokenOf(auth) === undefined) return auth;
  const [credentials, token] = usesApiKey(auth)
    ? [{ auth_mode: 'apikey', OPENAI_API_KEY }, OPENAI_API_KEY]
    : [
        {
          auth_mode: 'chatgptAuthTokens',
          OPENAI_API_KEY: null,
          // Without the `refresh_token` key Codex sends no credentials at all.
          tokens: { id_token, access_token, refresh_token: '', account_id },
        },
        access_token,
      ];
  return { ...credentials, last_refresh, auths: authsFor(token) };
}
