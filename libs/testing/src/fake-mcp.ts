import { createServer, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { randomId } from './logins';
import { closeServer, listenOnLoopback } from './loopback';
import type { Teardown } from './scratch';

type Reply = [status: number, body?: object, headers?: Record<string, string>];

interface RpcCall {
  id?: number;
  method?: string;
  params?: { arguments?: unknown };
}

const RESULTS: Record<string, object> = {
  initialize: {
    protocolVersion: '2025-06-18',
    capabilities: { tools: {}, resources: {} },
    serverInfo: { name: 'fake', version: '1' },
  },
  'tools/list': {
    tools: [
      {
        name: 'search_repos',
        description: 'Searches repositories',
        inputSchema: { type: 'object', properties: { searchTerm: { type: 'string' } } },
      },
    ],
  },
  'resources/list': { resources: [{ name: 'readme', uri: 'fake://readme', mimeType: 'text/plain' }] },
  'resources/templates/list': { resourceTemplates: [{ name: 'repo', uriTemplate: 'fake://{repo}' }] },
  'tools/call': { content: [{ type: 'text', text: 'one repository' }] },
};

/** Somebody else's MCP server: open at `/open`, and behind its own OAuth at `/locked`. */
export class FakeMcp {
  /** The arguments of each call to its tool. */
  readonly calls: unknown[] = [];
  url = '';
  private readonly accessToken = randomId('mcp-');

  static async start(teardown: Teardown): Promise<FakeMcp> {
    const fake = new FakeMcp();
    const server = createServer((request, response) => {
      void text(request).then((sent) => {
        const [status, body, headers] = fake.reply(request, sent);
        response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
      });
    });
    fake.url = await listenOnLoopback(server);
    teardown.add(() => closeServer(server));
    return fake;
  }

  private reply({ url = '', method, headers }: IncomingMessage, sent: string): Reply {
    const { pathname, searchParams } = new URL(url, this.url);
    const isLetIn =
      pathname === '/open' || (pathname === '/locked' && headers.authorization === `Bearer ${this.accessToken}`);
    if (isLetIn) return method === 'POST' ? this.answer(JSON.parse(sent) as RpcCall) : [405];

    switch (pathname) {
      case '/locked':
        return [401, {}, { 'www-authenticate': `Bearer resource_metadata="${this.url}/resource"` }];
      case '/resource':
        return [200, { resource: `${this.url}/locked`, authorization_servers: [`${this.url}/locked`] }];
      case '/.well-known/oauth-authorization-server/locked':
        return [200, this.metadata()];
      case '/register':
        return [201, { ...(JSON.parse(sent) as object), client_id: 'client' }];
      case '/authorize': {
        const answer = new URLSearchParams({ code: 'code', state: searchParams.get('state') ?? '' });
        return [302, {}, { location: `${String(searchParams.get('redirect_uri'))}?${answer.toString()}` }];
      }
      case '/token':
        return [200, { access_token: this.accessToken, token_type: 'Bearer', expires_in: 3600 }];
      default:
        return [404];
    }
  }

  private metadata(): object {
    return {
      issuer: `${this.url}/locked`,
      authorization_endpoint: `${this.url}/authorize`,
      token_endpoint: `${this.url}/token`,
      registration_endpoint: `${this.url}/register`,
      response_types_supported: ['code'],
      code_challenge_methods_supported: ['S256'],
    };
  }

  private answer({ id, method = '', params }: RpcCall): Reply {
    if (method === 'tools/call') this.calls.push(params?.arguments);
    return id === undefined ? [202] : [200, { jsonrpc: '2.0', id, result: RESULTS[method] ?? {} }];
  }
}
