import { type LinkState, POLL_MS } from '@codex-fleet/contracts';
import type { Teardown } from '@codex-fleet/testing';
import { once } from 'node:events';
import { WebSocket } from 'ws';
import type { CheckedInHost } from './hosts';

const REDIAL_MS = 2000;

/** The demo's admin may remove a host or use the kill switch, so a refusal is no fault. */
const ignore = () => undefined;

/** Syncs at each new revision, as the real service does. */
function followerFor({ sync }: CheckedInHost): (state: LinkState) => void {
  let known: string | undefined;
  return ({ revision }) => {
    if (known && known !== revision) sync().catch(ignore);
    known = revision;
  };
}

function repeat(teardown: Teardown, everyMs: number, act: () => void): void {
  const timer = setInterval(act, everyMs);
  teardown.add(() => clearInterval(timer));
}

async function link(teardown: Teardown, url: string, host: CheckedInHost): Promise<void> {
  const follow = followerFor(host);
  const dial = () =>
    new WebSocket(`${url}/link`, { headers: host.headers })
      .on('message', (data: Buffer) => follow(JSON.parse(data.toString()) as LinkState))
      .on('error', ignore);
  let socket = dial();
  teardown.add(() => socket.terminate());
  repeat(teardown, REDIAL_MS, () => {
    if (socket.readyState === WebSocket.CLOSED) socket = dial();
  });
  await once(socket, 'message');
}

async function poll(teardown: Teardown, host: CheckedInHost): Promise<void> {
  const follow = followerFor(host);
  const ask = async () => {
    const { status, data } = await host.call('GET /link');
    if (status === 200) follow(data as LinkState);
  };
  repeat(teardown, POLL_MS, () => void ask().catch(ignore));
  await ask();
}

/** Stands in for the service of each host that is online. */
export async function startServices(teardown: Teardown, url: string, hosts: CheckedInHost[]): Promise<void> {
  for (const host of hosts) {
    if (host.service === 'linked') await link(teardown, url, host);
    if (host.service === 'polling') await poll(teardown, host);
  }
}
