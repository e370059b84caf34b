import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import { type ChatGptLogin, type LoginOptions, randomId } from '../logins';
import { closeServer, listenOnLoopback } from '../loopback';
import { Accounts } from './accounts';
import { type Answer, type BilledTokens, eventStream, tokensFor } from './answers';
import { type RefusingProxy, startRefusingProxy } from './refusing-proxy';

export interface Bill extends BilledTokens {
  id: string;
  model: string;
  serviceTier: string | undefined;
  bearerToken: string;
}

function reply(response: ServerResponse, status: number, body: object): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

/** A loopback OpenAI that real Codex accepts: model responses and token refresh. */
export class FakeOpenAi {
  /** One row for each completed response. */
  readonly billed: Bill[] = [];
  /** The body of each request to a model. */
  readonly modelRequests: unknown[] = [];

  private readonly accounts = new Accounts();
  private readonly answers: Answer[] = [];
  private url = '';
  private readonly server = createServer((request, response) => {
    this.route(request, response).catch(() => response.destroy());
  }).on('upgrade', (_request, socket) => {
    // Codex tries a WebSocket first, and on a 426 falls back to HTTP at once.
    socket.on('error', () => socket.destroy()).end('HTTP/1.1 426 Upgrade Required\r\ncontent-length: 0\r\n\r\n');
  });

  private constructor(readonly proxy: RefusingProxy) {}

  static async start(): Promise<FakeOpenAi> {
    const fake = new FakeOpenAi(await startRefusingProxy());
    fake.url = await listenOnLoopback(fake.server);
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

  async close(): Promise<void> {
    await Promise.all([closeServer(this.server), this.proxy.close()]);
  }

  private async route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const path = request.url?.split('?')[0];
    if (path === '/v1/responses') await this.answer(request, response);
    else if (path === '/oauth/token') await this.refresh(request, response);
    // An empty list makes Codex keep the one it was built with.
    else if (path === '/v1/models') reply(response, 200, { models: [] });
    else reply(response, 404, { error: { message: 'The fake has no such route.' } });
  }

  private async refresh(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { refresh_token } = (await json(request)) as { refresh_token: string };
    const tokens = this.accounts.refresh(refresh_token);
    if (tokens) reply(response, 200, tokens);
    else reply(response, 401, { error: { code: 'refresh_token_reused' } });
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const body = (await json(request)) as { model: string; service_tier?: string };
    const bearerToken = request.headers.authorization?.replace('Bearer ', '') ?? '';
    if (!this.accounts.accepts(bearerToken)) {
      reply(response, 401, { error: { code: 'token_expired' } });
      return;
    }

    this.modelRequests.push(body);
    const id = randomId('resp_');
    const answer = this.answers.shift() ?? {};
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write(eventStream(id, answer));
    if (answer.hang) return;
    this.billed.push({ id, model: body.model, serviceTier: body.service_tier, bearerToken, ...tokensFor(answer) });
    response.end();
  }
}
