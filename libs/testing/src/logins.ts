import { randomBytes } from 'node:crypto';

export interface ChatGptLogin {
  [field: string]: unknown;
  tokens: { id_token: string; access_token: string; refresh_token: string; account_id: string };
  last_refresh: string;
}

export interface LoginOptions {
  account?: string;
  user?: string;
  plan?: string;
  /** More of OpenAI's claims, for the id token alone. */
  idClaims?: object;
  lastRefresh?: string;
  /** Seconds that the access token has left. Codex refreshes it below five minutes. */
  expiresIn?: number;
}

const AUTH_CLAIMS = 'https://api.openai.com/auth';

export const randomId = (prefix: string): string => prefix + randomBytes(16).toString('hex');

/** Codex reads a token's claims and never checks its signature. */
const unsignedJwt = (claims: object): string =>
  [JSON.stringify({ alg: 'RS256', typ: 'JWT' }), JSON.stringify(claims), randomId('')]
    .map((part) => Buffer.from(part).toString('base64url'))
    .join('.');

/** A made-up auth.json, as `codex login` writes it. `FakeOpenAi.signIn` gives one that the fake accepts. */
export function chatGptLogin(options: LoginOptions = {}): ChatGptLogin {
  const {
    account = 'account-1',
    user = 'user-1',
    plan = 'pro',
    lastRefresh = new Date().toISOString(),
    expiresIn = 86_400,
  } = options;
  const claims = {
    iat: Math.floor(Date.now() / 1000) + Math.min(0, expiresIn - 1),
    exp: Math.floor(Date.now() / 1000) + expiresIn,
    [AUTH_CLAIMS]: { chatgpt_account_id: account, chatgpt_user_id: user, chatgpt_plan_type: plan },
  };
  return {
    auth_mode: 'chatgpt',
    OPENAI_API_KEY: null,
    tokens: {
      id_token: unsignedJwt({
        ...claims,
        email: `${user}@example.test`,
        [AUTH_CLAIMS]: { ...claims[AUTH_CLAIMS], ...options.idClaims },
      }),
      access_token: unsignedJwt(claims),
      refresh_token: randomId('rt_'),
      account_id: account,
    },
    last_refresh: lastRefresh,
  };
}

export const apiKeyLogin = (): { auth_mode: string; OPENAI_API_KEY: string } => ({
  auth_mode: 'apikey',
  OPENAI_API_KEY: randomId('sk-'),
});

/** As `codex login --with-access-token` writes it. `Accounts.createPersonalToken` gives one that the fake accepts. */
export const personalTokenLogin = (): { OPENAI_API_KEY: null; personal_access_token: string } => ({
  OPENAI_API_KEY: null,
  personal_access_token: randomId('at-'),
});
