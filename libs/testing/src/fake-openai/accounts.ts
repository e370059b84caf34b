import { chatGptLogin, type ChatGptLogin, type LoginOptions } from '../logins';

type Owner = Pick<LoginOptions, 'account' | 'user'>;

/** The tokens that the fake has issued. As at OpenAI, a refresh token works once. */
export class Accounts {
  readonly oauth = { refreshed: 0, refused: 0 };
  private readonly accessTokens = new Set<string>();
  private readonly refreshTokens = new Map<string, Owner>();

  signIn(options: LoginOptions = {}): ChatGptLogin {
    const login = chatGptLogin(options);
    this.accessTokens.add(login.tokens.access_token);
    this.refreshTokens.set(login.tokens.refresh_token, { account: options.account, user: options.user });
    return login;
  }

  /** Any `sk-` key passes as an API key. */
  accepts(bearerToken: string): boolean {
    return bearerToken.startsWith('sk-') || this.accessTokens.has(bearerToken);
  }

  refresh(refreshToken: string): ChatGptLogin['tokens'] | undefined {
    const owner = this.refreshTokens.get(refreshToken);
    this.refreshTokens.delete(refreshToken);
    this.oauth[owner ? 'refreshed' : 'refused']++;
    return owner && this.signIn(owner).tokens;
  }
}
