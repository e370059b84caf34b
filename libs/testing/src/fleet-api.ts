import { type Envelope, isEnvelope, type RegisterHostResponse } from '@codex-fleet/contracts';
import { type IncomingHttpHeaders, type IncomingMessage, request } from 'node:http';
import { type RequestOptions, request as secureRequest } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { randomId } from './logins';

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  bytes: Buffer;
  text: string;
  /** The envelope, and what it holds, if the answer has one. */
  body?: Envelope<unknown>;
  data?: unknown;
}

/** `route` is a method and a path, such as `POST /auth`. A body that is not text or bytes is sent as JSON. */
type Call = (route: string, body?: unknown, headers?: Record<string, string>) => Promise<Answer>;

export interface EnrolledHost extends RegisterHostResponse {
  id: number;
  fqdn: string;
  key: string;
  call: Call;
}

/** A plain HTTP client for tests. Unlike `fetch`, it can send any header and any bytes. */
export class FleetApi {
  constructor(
    readonly url: string,
    readonly adminToken: string,
    private readonly options: RequestOptions = {},
  ) {}

  /** The same fleet at another address, or with other options, such as `localAddress` or `ca`. */
  at(url: string, options?: RequestOptions): FleetApi {
    return new FleetApi(url, this.adminToken, options);
  }

  readonly anonymous: Call = async (route, body, headers) => {
    const [method, path] = route.split(' ');
    const payload =
      typeof body === 'string' || Buffer.isBuffer(body) || body === undefined ? body : JSON.stringify(body);
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const send = this.url.startsWith('https:') ? secureRequest : request;
      send(this.url, { ...this.options, method, path, headers, agent: false }, resolve)
        .on('error', reject)
        .end(payload);
    });
    const bytes = await buffer(response);
    const text = bytes.toString();
    const json: unknown = text && response.headers['content-type']?.includes('json') ? JSON.parse(text) : undefined;
    const envelope = isEnvelope(json) ? json : undefined;
    const data = envelope?.status === 'ok' ? envelope.data : undefined;
    return { status: response.statusCode ?? 0, headers: response.headers, bytes, text, body: envelope, data };
  };

  readonly admin: Call = (route, body, headers) =>
    this.anonymous(route, body, { authorization: `Bearer ${this.adminToken}`, ...headers });

  withKey(key: string): Call {
    return (route, body, headers) => this.anonymous(route, body, { 'x-api-key': key, ...headers });
  }

  async register(fields: object = {}): Promise<EnrolledHost> {
    const answer = await this.admin('POST /admin/hosts/register', { fqdn: `${randomId('host-')}.test`, ...fields });
    if (!answer.data) throw new Error(`Could not register a host: ${answer.text}`);
    const registered = answer.data as RegisterHostResponse;
    const { id, fqdn, api_key: key } = registered.host;
    return { ...registered, id, fqdn, key, call: this.withKey(key) };
  }
}
