import {
  type AuthJson,
  chatGptCredentialsOf,
  credentialFingerprint,
  personalTokenOf,
  usesApiKey,
} from '@codex-fleet/codex';
import type { ChatgptAuthTokensRefreshResponse, LoginAccountParams } from '@codex-fleet/protocol';
import { textOf } from '@codex-fleet/util/json';
import type { Call } from '../../platform/codex/codex';

function loginParamsOf(auth: AuthJson | undefined): LoginAccountParams | undefined {
  const apiKey = auth && usesApiKey(auth) && textOf(auth.OPENAI_API_KEY);
  if (apiKey) return { type: 'apiKey', apiKey };
  const credentials = auth && chatGptCredentialsOf(auth);
  if (!credentials) return undefined;
  return {
    type: 'chatgptAuthTokens',
    accessToken: credentials.accessToken,
    chatgptAccountId: credentials.accountId ?? '',
  };
}

/** The fleet's login, held in memory only. Codex is given its access token and never a refresh token. */
export class InMemoryLogin {
  auth?: AuthJson;
  /** What the running Codex has. */
  private given?: { fingerprint: string; type: string };
  /** What the running Codex was started with. */
  private personalToken?: string;

  /** No request can give Codex a personal access token, or take one away. */
  get needsNewCodex(): boolean {
    return personalTokenOf(this.auth ?? {}) !== this.personalToken;
  }

  /** For a Codex that is about to start. */
  extras(): { args: string[]; env: NodeJS.ProcessEnv } {
    this.personalToken = personalTokenOf(this.auth ?? {});
    if (!this.personalToken) return { args: [], env: {} };
    return {
      // Otherwise a thread's commands would inherit it, and Codex would write it into its snapshot of the shell.
      args: ['-c', 'shell_environment_policy.set.CODEX_ACCESS_TOKEN=""'],
      env: { CODEX_ACCESS_TOKEN: this.personalToken },
    };
  }

  /** For a Codex that has just started. */
  introduce(call: Call): Promise<void> {
    this.given = undefined;
    return this.giveToCodex(call);
  }

  /** Does nothing if Codex has it already. */
  async giveToCodex(call: Call): Promise<void> {
    const params = loginParamsOf(this.auth);
    const fingerprint = params && credentialFingerprint(this.auth ?? {});
    if (fingerprint === this.given?.fingerprint) return;
    // With nothing on disk and no refresh token, this revokes nothing.
    if (this.given && this.given.type !== params?.type) await call('account/logout', undefined);
    this.given = undefined;
    if (!params || !fingerprint) return;
    await call('account/login/start', params);
    this.given = { fingerprint, type: params.type };
  }

  /** For a Codex whose token was rejected. */
  tokens(): ChatgptAuthTokensRefreshResponse {
    const params = loginParamsOf(this.auth);
    if (params?.type !== 'chatgptAuthTokens') throw new Error('The fleet gives this host no token');
    return { accessToken: params.accessToken, chatgptAccountId: params.chatgptAccountId, chatgptPlanType: null };
  }
}
