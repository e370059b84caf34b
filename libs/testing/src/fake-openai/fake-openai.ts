import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { type ChatGptLogin, type LoginOptions, randomId } from '../logins';
import { closeServer, listenOnLoopback } from '../loopback';
import type { Teardown } from '../scratch';
import { Accounts } from './accounts';
import { type Answer, type BilledTokens, eventStream, tokensFor } from './answers';
import { ChatGptService } from './chatgpt';
import { OAuthService } from './oauth';
import { type RefusingProxy, startRefusingProxy } from './refusing-proxy';

export interface Bill extends BilledTokens {
  id: string;
  model: string;
  serviceTier: string | undefined;
  bearerToken: string;
  /** Codex keeps no record of what naming a thread costs. */
  isTitle: boolean;
}

function reply(response: ServerResponse, status: number, body: object): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

/** A loopback OpenAI that real Codex accepts: models, sign-in and quota. */
export class FakeOpenAi {
  /** One row for each completed response. */
  readonly billed: Bill[] = [];
  /** The body of each request to a model. */
  readonly modelRequests: unknown[] = [];

  readonly accounts = new Accounts();
  readonly signInService = new OAuthService(this.accounts);
  readonly chatGpt = new ChatGptService();

  private readonly answers: Answer[] = [];
  url = '';
  private readonly server = createServer((request, response) => {
    this.route(request, response).catch(() => response.destroy());
  }).on('upgrade', (_request, socket) => {
    // Codex tries a WebSocket first, and on a 426 falls back to HTTP at once.
    socket.on('error', () => socket.destroy()).end('HTTP/1.1 426 Upgrade Required\r\ncontent-length: 0\r\n\r\n');
  });

  private constructor(readonly proxy: RefusingProxy) {}

  static async start(teardown: Teardown): Promise<FakeOpenAi> {
    const fake = new FakeOpenAi(await startRefusingProxy());
    fake.url = await listenOnLoopback(fake.server);
    teardown.add(() => Promise.all([closeServer(fake.server), fake.proxy.close()]));
    return fake;
  }

  /** With this config.toml and `env`, Codex talks to nothing but the fake. */
  get configToml(): string {
    const featuresOff = [
      'plugins',
      'apps',
      'daemon_auto_start',
      'daemon_updates',
      'enable_request_compression',
      'system_proxy_fallback',
    ];
    return [
      `openai_base_url = "${this.url}/v1"`,
      `chatgpt_base_url = "${this.url}/backend-api"`,
      'cli_auth_credentials_store = "file"',
      'check_for_update_on_startup = false',
      // After its default of a second, which a busy machine may need, Codex goes on without an MCP server.
      'mcp_optional_startup_grace_ms = 10000',
      'analytics.enabled = false',
      'feedback.enabled = false',
      ...featuresOff.map((feature) => `features.${feature} = false`),
      '',
    ].join('\n');
  }

  get env(): Record<string, string> {
    return {
      ...this.proxy.env,
      CODEX_REFRESH_TOKEN_URL_OVERRIDE: `${this.url}/oauth/token`,
      CODEX_REVOKE_TOKEN_URL_OVERRIDE: `${this.url}/oauth/revoke`,
      CODEX_APP_SERVER_LOGIN_ISSUER: this.url,
      CODEX_APP_SERVER_CHATGPT_BASE_URL: `${this.url}/backend-api`,
      CODEX_AUTHAPI_BASE_URL: `${this.url}/api/accounts`,
      CODEX_AGENT_IDENTITY_AUTHAPI_BASE_URL: `${this.url}/api/accounts`,
      CODEX_AGENT_IDENTITY_JWKS_BASE_URL: `${this.url}/backend-api`,
    };
  }

  get oauth(): Accounts['oauth'] {
    return this.accounts.oauth;
  }

  signIn(options?: LoginOptions): ChatGptLogin {
    return this.accounts.signIn(options);
  }

  /** Queues the next answers. With none left, the fake sends a greeting. */
  script(...answers: Answer[]): void {
    this.answers.push(...answers);
  }

  private async route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const path = request.url?.split('?')[0] ?? '';
    const sent = await text(request);
    const isForm = request.headers['content-type']?.includes('x-www-form-urlencoded');
    const body = (isForm ? Object.fromEntries(new URLSearchParams(sent)) : JSON.parse(sent || '{}')) as Record<
      string,
      string
    >;
    const signInReply = await this.signInService.reply(path, body);
    const bearerToken = request.headers.authorization?.replace('Bearer ', '') ?? '';
    const account = this.accounts.accountOf(bearerToken);

    if (signInReply) reply(response, ...signInReply);
    else if (!account) reply(response, 401, { error: { code: 'token_expired' } });
    else if (path === '/api/accounts/v1/user-auth-credential/whoami')
      reply(response, 200, this.accounts.whoAmI(bearerToken));
    // Codex always names the workspace beside such a token, so the fake assumes that it must.
    else if (bearerToken.startsWith('at-') && request.headers['chatgpt-account-id'] !== account)
      reply(response, 400, { error: { message: 'The workspace is not named.' } });
    else if (path !== '/v1/responses') reply(response, ...this.chatGpt.reply(path, body, account, this.url));
    else {
      const isTitle = String(request.headers['x-codex-turn-metadata']).includes('"thread_title"');
      const isCompaction = sent.includes('"type":"compaction_trigger"');
      this.modelRequests.push(body);
      const answer = isTitle
        ? { text: '{"title":"A title"}' }
        : isCompaction
          ? { compaction: true }
          : (this.answers.shift() ?? {});
      await this.answer(response, answer, {
        model: String(body.model),
        serviceTier: body.service_tier,
        bearerToken,
        isTitle,
      });
    }
  }

  private async answer(
    response: ServerResponse,
    answer: Answer,
    request: Omit<Bill, 'id' | keyof BilledTokens>,
  ): Promise<void> {
    await answer.meanwhile?.();
    if (answer.refusal) {
      reply(response, 400, { error: { message: answer.refusal } });
      return;
    }
    const id = randomId('resp_');
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    for await (const event of eventStream(id, answer)) response.write(event);
    if (answer.hang) return;
    this.billed.push({ id, ...request, ...tokensFor(answer) });
    response.end();
  }
}
