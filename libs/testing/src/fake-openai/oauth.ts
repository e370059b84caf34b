import type { LoginOptions } from '../logins';
import type { Accounts } from './accounts';

export type Reply = [status: number, body: object];

/** OpenAI's sign-in service, with the ways in which a test can disturb it. */
export class OAuthService {
  /** Counts every request that carries a refresh token, answered or not. */
  refreshRequests = 0;
  /** While set, a refresh is answered with this status, and spends nothing. */
  outage?: number;
  /** The body of that answer. */
  outageBody: object = {};
  /** Awaited before the token is spent. If it rejects, the connection is dropped. */
  beforeRefresh?: () => Promise<unknown>;
  /** Awaited between spending the token and answering. */
  afterRefresh?: () => Promise<unknown>;
  /** Set it to approve the pending device code as this user. */
  deviceApproval?: LoginOptions;
  /** Awaited each time Codex asks whether it is approved. */
  beforeApproval?: () => Promise<unknown>;

  constructor(private readonly accounts: Accounts) {}

  async reply(path: string, body: Record<string, string | undefined>): Promise<Reply | undefined> {
    switch (path) {
      case '/oauth/token':
        return body.refresh_token === undefined
          ? [200, this.accounts.signIn(this.deviceApproval).tokens]
          : this.refresh(body.refresh_token);
      case '/oauth/revoke':
        this.accounts.revoke(body.token ?? '');
        return [200, {}];
      case '/api/accounts/deviceauth/usercode':
        return [200, { device_auth_id: 'device-1', user_code: 'FAKE-C0DE', interval: '1' }];
      case '/api/accounts/deviceauth/token':
        await this.beforeApproval?.();
        return this.deviceApproval
          ? [200, { authorization_code: 'code', code_challenge: 'a', code_verifier: 'b' }]
          : [403, {}];
      default:
        return undefined;
    }
  }

  private async refresh(token: string): Promise<Reply> {
    this.refreshRequests++;
    await this.beforeRefresh?.();
    if (this.outage) return [this.outage, this.outageBody];
    const tokens = this.accounts.refresh(token);
    await this.afterRefresh?.();
    return tokens ? [200, tokens] : [401, { error: { code: 'refresh_token_reused' } }];
  }
}
