import { adminAddress } from '@codex-fleet/api/admin-access';
import { StartupError } from '@codex-fleet/backend/startup-error';
import { describeError, isEnvelope } from '@codex-fleet/contracts';
import { objectOf, textOf } from '@codex-fleet/util/json';
import { Agent, fetch } from 'undici';

export class Refused extends StartupError {
  constructor(
    message: string,
    readonly code: string | undefined,
  ) {
    super(message);
  }
}

function unreachable(url: string, error: unknown): StartupError {
  const { code, message } = objectOf(objectOf(error).cause);
  if (/CERT|SELF_SIGNED|UNABLE_TO/.test(textOf(code) ?? ''))
    return new StartupError(
      `The certificate of ${url} is refused (${String(textOf(message))}). If a private authority signed it, set NODE_EXTRA_CA_CERTS to that authority's certificate.`,
    );
  return new StartupError(
    `No server answers at ${url}. Start it with codex-fleet serve, and run this with the same environment variables.`,
  );
}

/** Calls the running server as its admin. `route` is a method and a path, such as `GET /admin/hosts`. */
export async function callAdmin<Data>(route: string, body?: object): Promise<Data> {
  const { url, headers, identity } = adminAddress(process.env);
  const [method, path = ''] = route.split(' ');
  const dispatcher = new Agent({ connect: identity, pipelining: 0 });
  const request = { method, headers, dispatcher, body: body && JSON.stringify(body), redirect: 'manual' } as const;
  const response = await fetch(url + path, request).catch((error: unknown) => {
    throw unreachable(url, error);
  });
  const answer: unknown = await response.json().catch(() => undefined);
  if (!isEnvelope(answer))
    throw new StartupError(`${url} answered HTTP ${response.status}, but not as a Codex Fleet server does.`);
  if (answer.status === 'error') throw new Refused(describeError(answer), answer.details?.code);
  return answer.data as Data;
}
