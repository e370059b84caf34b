import { objectOf, textOf } from '@codex-fleet/util/json';
import { SECOND } from '@codex-fleet/util/time';
import { hostnameOf } from '@codex-fleet/util/url';
import { once } from 'node:events';
import { connect } from 'node:net';
import { rootCertificates } from 'node:tls';
import { Agent, type Dispatcher, EnvHttpProxyAgent, fetch } from 'undici';
import { isOwnAddress } from '../../modules/addresses/machine-addresses';
import type { Config } from '../../platform/config/config';
import { type Finding, ok, problem, warning } from './finding';

const PATIENCE = 5 * SECOND;

export interface StoredAddresses {
  added: { url: string; listensOn: string | null }[];
  cutOff: string[];
  authority?: string;
}

export const NO_ADDRESSES: StoredAddresses = { added: [], cutOff: [] };

async function isListening(config: Config): Promise<boolean> {
  const socket = connect(config.env.PORT, hostnameOf(config.localUrl()));
  const connected = once(socket, 'connect', { signal: AbortSignal.timeout(PATIENCE) });
  return connected
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

async function tryAsAHost(url: string, dispatcher: Dispatcher): Promise<Finding> {
  const given = `Hosts are given ${url}`;
  try {
    const response = await fetch(`${url}/health`, {
      dispatcher,
      redirect: 'manual',
      signal: AbortSignal.timeout(PATIENCE),
    });
    const isOurs = objectOf(objectOf(await response.json().catch(() => undefined)).data).alive === true;
    if (isOurs) return ok(`${given}, and the server answers there. A firewall may still keep other machines out.`);
    return problem(`${given}, but what answers there (HTTP ${response.status}) is no Codex Fleet server.`);
  } catch (error) {
    const code = textOf(objectOf(objectOf(error).cause).code) ?? 'no answer';
    if (/SELF_SIGNED|UNABLE_TO/.test(code))
      return warning(`${given}, whose certificate this machine does not trust (${code}). Hosts need CDX_CA_FILE.`);
    return problem(`${given}, but this machine cannot reach the server there (${code}).`);
  } finally {
    await dispatcher.destroy();
  }
}

export async function* aboutAddresses(
  config: Config,
  { added, cutOff, authority }: StoredAddresses,
): AsyncGenerator<Finding> {
  yield* cutOff.map(problem);
  const urls = added.map(({ url }) => url);
  const local = config.localUrl();
  if (!(await isListening(config))) {
    yield warning(`No server is listening on ${local}.`);
    return;
  }
  yield ok(`Something is listening on ${local}.`);
  const { PUBLIC_BASE_URL } = config.env;
  const ca = authority && [authority, ...rootCertificates];
  for (const { url, listensOn } of added) {
    if (listensOn && !isOwnAddress(listensOn))
      yield warning(`This machine does not have ${listensOn}, so what answers at ${url} may be another server.`);
    yield await tryAsAHost(url, new Agent({ connect: { ca } }));
  }
  if (PUBLIC_BASE_URL && !urls.includes(PUBLIC_BASE_URL))
    yield await tryAsAHost(PUBLIC_BASE_URL, new EnvHttpProxyAgent(config.proxies));
  if (urls.length === 0 && !PUBLIC_BASE_URL && config.loopbackOnly)
    yield ok('Only this machine can reach the server. For others, choose "Another machine" under Add host.');
}
