import { chatGptLogin, type ChatGptLogin, type LoginOptions, personalTokenLogin } from '../logins';

/** One sign-in, with all the tokens that descend from it. */
interface Grant {
  owner: Pick<LoginOptions, 'account' | 'user' | 'plan'>;
  ended: boolean;
}

/** The tokens that the fake has issued. It assumes the worst of OpenAI: any reuse or revocation ends the whole login. */
export class Accounts {
  readonly oauth = { refreshed: 0, refused: 0, revoked: 0 };
  /** Seconds that a new access token lives. */
  accessLifetime = 86_400;
  private readonly accessTokens = new Map<string, { grant: Grant; expiresAt: number }>();
  private readonly refreshTokens = new Map<string, { grant: Grant; spent: boolean }>();

  get issuedRefreshTokens(): string[] {
    return [...this.refreshTokens.keys()];
  }

  signIn(options: LoginOptions = {}): ChatGptLogin {
    const { account, user, plan } = options;
    return this.issue({ owner: { account, user, plan }, ended: false }, options);
  }

  /** A workspace's personal access token, which lasts until it is rejected or revoked. */
  createPersonalToken(owner: Grant['owner'] = {}): ReturnType<typeof personalTokenLogin> {
    const login = personalTokenLogin();
    this.accessTokens.set(login.personal_access_token, { grant: { owner, ended: false }, expiresAt: Infinity });
    return login;
  }

  /** What Codex asks about a personal access token whenever it loads one. */
  whoAmI(token: string): object {
    const {
      account = 'account-1',
      user = 'user-1',
      plan = 'business',
    } = this.accessTokens.get(token)?.grant.owner ?? {};
    return {
      email: `${user}@example.test`,
      chatgpt_user_id: user,
      chatgpt_account_id: account,
      chatgpt_plan_type: plan,
      chatgpt_account_is_fedramp: false,
    };
  }

  /** Undefined for a token that is refused. Any `sk-` key passes as an API key. */
  accountOf(bearerToken: string): string | undefined {
    if (bearerToken.startsWith('sk-')) return 'api';
    const held = this.accessTokens.get(bearerToken);
    return held && !held.grant.ended && Date.now() < held.expiresAt
      ? (held.grant.owner.account ?? 'account-1')
      : undefined;
  }

  /** From now on this access token gets a 401, whatever its `exp` says. */
  reject(accessToken: string): void {
    this.accessTokens.delete(accessToken);
  }

  refresh(refreshToken: string): ChatGptLogin['tokens'] | undefined {
    const held = this.refreshTokens.get(refreshToken);
    if (held?.spent) held.grant.ended = true;
    if (!held || held.grant.ended) {
      this.oauth.refused++;
      return undefined;
    }
    held.spent = true;
    this.oauth.refreshed++;
    return this.issue(held.grant).tokens;
  }

  revoke(token: string): void {
    this.oauth.revoked++;
    const held = this.refreshTokens.get(token) ?? this.accessTokens.get(token);
    if (held) held.grant.ended = true;
  }

  private issue(grant: Grant, { expiresIn = this.accessLifetime, lastRefresh }: LoginOptions = {}): ChatGptLogin {
    const login = chatGptLogin({ ...grant.owner, expiresIn, lastRefresh });
    this.accessTokens.set(login.tokens.access_token, {
      grant,
      expiresAt: (Math.floor(Date.now() / 1000) + expiresIn) * 1000,
    });
    this.refreshTokens.set(login.tokens.refresh_token, { grant, spent: false });
    return login;
  }
}
