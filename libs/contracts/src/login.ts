import type { WireTime } from './envelope';

/** A `shared` host gets the whole login. A `brokered` one gets an access token, and never the refresh token. */
export type CredentialMode = 'shared' | 'brokered';

/**
 * `trouble`: a refresh failed and will be tried again, or OpenAI rejects the token. `interrupted`: a refresh began and its result is
 * unknown. `unconfirmed`: after an import or a restore, no refresh is tried until an admin says so.
 * `dead`: someone must sign in again.
 */
export type LoginState = 'missing' | 'ok' | 'refreshing' | 'trouble' | 'interrupted' | 'unconfirmed' | 'dead';

export interface LoginHealth {
  state: LoginState;
  /** What is wrong and what to do, in whole sentences. */
  message: string | null;
  /** Of the access token. */
  expires_at: WireTime | null;
  next_refresh_at: WireTime | null;
}

/** `fallback`: the server went back to it, because OpenAI refused the one that a host had brought. */
export type LoginSource = 'upload' | 'host' | 'refresh' | 'sign-in' | 'restore' | 'import' | 'fallback';

export interface LoginInfo {
  id: number;
  /** Only a `chatgpt` login is refreshed. */
  kind: 'chatgpt' | 'api_key' | 'personal_access_token';
  email: string | null;
  plan: string | null;
  digest: string;
  last_refresh: string;
  source: LoginSource;
  source_host_id: number | null;
  /** The server signed it in or refreshed it, or an admin gave it. One that a host brought is not. */
  proven: boolean;
  created_at: WireTime;
}

/** Whether a ChatGPT plan pays for what the login spends, so that there is a quota. */
export const drawsOnPlan = (login: Pick<LoginInfo, 'kind'> | null | undefined): boolean =>
  login?.kind === 'chatgpt' || login?.kind === 'personal_access_token';

/** Names a login within a sentence. */
export function nameOfLogin({ kind, email }: Pick<LoginInfo, 'kind' | 'email'>): string {
  const owner = email?.slice(0, 254);
  if (kind === 'api_key') return 'an API key';
  if (kind === 'personal_access_token') return `a personal access token${owner ? ` of ${owner}` : ''}`;
  return `a login of ${owner ?? 'an unnamed account'}`;
}

export interface SharedHostsPolicy {
  /** Whether every host is brokered, whatever it calls. */
  refuse_shared: boolean;
}

export interface LoginStatusResponse extends LoginHealth, SharedHostsPolicy {
  login: LoginInfo | null;
  runner_enabled: boolean;
  /** The hosts that have called in and are given the refresh token. */
  shared_hosts: { id: number; fqdn: string }[];
}

export interface PastLogin extends LoginInfo {
  current: boolean;
  /** Its refresh token is known to be spent or refused, so it cannot be restored. */
  spent: boolean;
  /** Its refresh token may be spent: a refresh was cut short, or a shared host may have made one. */
  in_doubt: boolean;
}

export interface LoginHistoryResponse {
  logins: PastLogin[];
}

export interface DeviceLoginResponse {
  id: string;
  status: 'pending' | 'signed_in' | 'failed' | 'cancelled';
  verification_url: string;
  user_code: string;
  expires_at: WireTime;
  error: string | null;
}
