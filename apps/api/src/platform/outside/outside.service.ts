import { parseJson } from '@codex-fleet/backend/parse-json';
import { isJsonObject, type JsonObject, objectOf, textOf } from '@codex-fleet/util/json';
import { SECOND } from '@codex-fleet/util/time';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { EnvHttpProxyAgent, fetch, type Headers, type Response } from 'undici';
import { Config } from '../config/config';
import { OutsideError } from './outside-error';

export interface OutsideCall {
  /** What messages call it, such as "GitHub". */
  service: string;
  url: string;
  timeoutSeconds: number;
  headers?: Record<string, string>;
  /** Sent in a POST, which follows no redirect. Anything but text is sent as JSON. */
  body?: object | string;
  signal?: AbortSignal;
}

type JsonCall = OutsideCall & { maxMiB: number };

function retryAfterMs(headers: Headers): number {
  const retryAfter = headers.get('retry-after') ?? '';
  // GitHub gives its hourly limit as a 403 with these headers instead.
  const resetAt =
    headers.get('x-ratelimit-remaining') === '0' ? Number(headers.get('x-ratelimit-reset')) * SECOND : NaN;
  const wait = /^\d+$/.test(retryAfter)
    ? Number(retryAfter) * SECOND
    : (Date.parse(retryAfter) || resetAt) - Date.now();
  return wait > 0 ? wait : 0;
}

async function readObject({ service, maxMiB }: JsonCall, response: Response): Promise<JsonObject> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > maxMiB * 1024 * 1024) throw new OutsideError(`${service} sent more than ${maxMiB} MiB`);
    chunks.push(chunk);
  }
  try {
    const json = parseJson(Buffer.concat(chunks));
    if (isJsonObject(json)) return json;
  } catch {
    // Reported below, like any other answer that is not what was asked for.
  }
  throw new OutsideError(`${service} did not answer with a JSON object`);
}

/** The only way out of the server. Every call is bounded in time and size, and obeys the proxy variables. */
@Injectable()
export class OutsideService implements OnApplicationShutdown {
  private readonly dispatcher: EnvHttpProxyAgent;

  constructor(config: Config) {
    this.dispatcher = new EnvHttpProxyAgent(config.proxies);
  }

  json(call: JsonCall): Promise<JsonObject> {
    return this.send(call, (response) => readObject(call, response));
  }

  /** For a receiver whose answer, if it is a success, does not matter. */
  post(call: OutsideCall): Promise<void> {
    return this.send(call, async (response) => response.body?.cancel());
  }

  private async send<Result>(call: OutsideCall, read: (response: Response) => Promise<Result>): Promise<Result> {
    const { service, url, timeoutSeconds, headers, body, signal } = call;
    const [type, payload] =
      typeof body === 'string' ? ['text/plain; charset=utf-8', body] : ['application/json', JSON.stringify(body)];
    const timeout = AbortSignal.timeout(Math.ceil(timeoutSeconds * SECOND));
    try {
      const response = await fetch(url, {
        dispatcher: this.dispatcher,
        signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
        headers: {
          Accept: 'application/json',
          'User-Agent': 'codex-fleet',
          ...(body && { 'Content-Type': type }),
          ...headers,
        },
        ...(body && { method: 'POST', body: payload, redirect: 'manual' }),
      });
      if (!response.ok) {
        await response.body?.cancel();
        throw new OutsideError(
          `${service} answered HTTP ${response.status}`,
          retryAfterMs(response.headers),
          response.status,
        );
      }
      return await read(response);
    } catch (error) {
      if (error instanceof OutsideError) throw error;
      if (timeout.aborted) throw new OutsideError(`${service} did not answer within ${timeoutSeconds} s`);
      const code = textOf(objectOf(objectOf(error).cause).code);
      throw new OutsideError(`${service} cannot be reached${code ? ` (${code})` : ''}`, 0, undefined, code);
    }
  }

  async onApplicationShutdown(): Promise<void> {
    await this.dispatcher.destroy();
  }
}
