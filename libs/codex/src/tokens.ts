import { type JsonObject, objectOf, parseJsonObject, textOf } from './json';

export const OPENAI_CLAIMS = 'https://api.openai.com/auth';

export const tokensOf = (auth: JsonObject): JsonObject => objectOf(auth.tokens);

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

/** As Codex decides it, for a file that may hold both kinds of credential. */
export const usesApiKey = (auth: JsonObject): boolean =>
  textOf(auth.OPENAI_API_KEY) !== undefined && (auth.auth_mode ?? 'apikey') === 'apikey';

/**
 * The login in a form that Codex can use, but can neither refresh nor revoke. It is built from named
 * fields, so no unknown one can carry the refresh token along.
 */
export function accessOnlyCopy(auth: JsonObject): JsonObject {
  const { id_token, access_token, account_id } = tokensOf(auth);
  const { OPENAI_API_KEY, last_refresh } = auth;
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
  // Older wrappers delete a file that has no `auths`.
  return { ...credentials, last_refresh, auths: { 'api.openai.com': { token, token_type: 'bearer' } } };
}
