import type { EnrolledHost } from '@codex-fleet/testing';
import { createJoinKey, joinWith } from '../src/join';
import type { Scene } from '../src/scene';
import { type DemoHost, HOSTS } from './activity';

export const CODEX_VERSION = '0.177.3';

type Caller = Pick<EnrolledHost, 'call' | 'key'>;

export interface CheckedInHost extends Pick<EnrolledHost, 'call'>, Pick<DemoHost, 'service'> {
  /** What its requests carry. */
  headers: Record<string, string>;
  sync: () => Promise<unknown>;
}

async function register(scene: Scene, { fqdn, secure, vip, route }: DemoHost): Promise<Caller> {
  const host = await scene.fleet.register({ fqdn, secure, vip });
  if (route === '/auth') await scene.set(`hosts/${host.id}/old-wrapper`, { keep: true });
  return host;
}

/** Its IP addresses are reserved for examples, and are only ever text in a header. */
async function checkIn({ fleet }: Scene, host: Caller, demoHost: DemoHost, ip: string): Promise<CheckedInHost> {
  const { fqdn, user, movesTo, service, route = '/sync' } = demoHost;
  const call: Caller['call'] = (path, body) => host.call(path, body, { 'x-real-ip': ip });
  const wrapper =
    route === '/sync'
      ? { client_version: CODEX_VERSION, wrapper_version: '0.2.0', server_url: fleet.url }
      : { client_version: '0.170.0', wrapper_version: '2025.12.13-02' };
  const sync = () =>
    call(`POST ${route}`, { ...wrapper, last_refresh: '2000-01-01T00:00:00Z', digest: '0'.repeat(64) });
  await sync();
  await call('POST /host/users', { username: user, hostname: fqdn.split('.')[0] });
  // Once it has called, the server knows that it has a service.
  if (service) await call('GET /link');
  if (movesTo) await host.call('GET /wrapper', undefined, { 'x-real-ip': movesTo });
  return { call, sync, service, headers: { 'x-api-key': host.key, 'x-real-ip': ip } };
}

/** In the order of HOSTS. */
export async function enrolHosts(scene: Scene): Promise<CheckedInHost[]> {
  const keys = {
    'build-servers': await createJoinKey(scene, { name: 'build-servers', max_uses: 10 }),
    'github-actions': await createJoinKey(scene, { name: 'github-actions', ephemeral: true, expires_in_hours: 2160 }),
  };
  const hosts = [];
  for (const [index, each] of HOSTS.entries()) {
    const host = await (each.joins ? joinWith(scene, keys[each.joins], each.fqdn) : register(scene, each));
    hosts.push(await checkIn(scene, host, each, `192.0.2.${10 + index}`));
  }
  return hosts;
}
