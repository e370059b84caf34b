import type { LinkState } from '@codex-fleet/contracts';
import { FleetClient, pauseFor } from '@codex-fleet/host';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { megabytesOf } from '../measures';
import type { BenchFleet } from './bench-fleet';

const HOSTS = 5000;
const HELD_MS = 70_000;
/** Long enough for every host's pause to have grown to its longest. */
const OUTAGE_MS = 60_000;

/** Makes a service's requests, with its pauses. Five thousand real ones would not fit beside the server. */
class StandIn {
  isInStep = false;
  revision?: string;
  private socket?: WebSocket;
  private isStopped = false;

  constructor(private readonly fleet: { baseUrl: string; apiKey: string }) {}

  async run(): Promise<void> {
    const client = new FleetClient(this.fleet);
    for (let failures = 0; !this.isStopped;) {
      try {
        await client.linkState();
        this.socket = new WebSocket(`${this.fleet.baseUrl}/link`, { headers: { 'X-API-Key': this.fleet.apiKey } });
        this.socket.on('message', (data: Buffer) => {
          failures = 0;
          void this.hear(client, JSON.parse(data.toString()) as LinkState);
        });
        await once(this.socket, 'close');
      } catch {
        // The server is away.
      }
      this.isInStep = false;
      await sleep(pauseFor(failures++), undefined, { ref: false });
    }
  }

  stop(): void {
    this.isStopped = true;
    this.socket?.terminate();
  }

  private async hear(client: FleetClient, { revision }: LinkState): Promise<void> {
    try {
      if (revision !== this.revision) await client.sync({ purpose: 'background' }, 15_000);
      [this.revision, this.isInStep] = [revision, true];
    } catch {
      this.socket?.terminate();
    }
  }
}

async function secondsUntil(isDone: () => boolean): Promise<string> {
  const startedAt = performance.now();
  while (!isDone()) {
    if (performance.now() - startedAt > 300_000) throw new Error('The hosts did not get there within 5 minutes');
    await sleep(100);
  }
  return `${((performance.now() - startedAt) / 1000).toFixed(1)} s`;
}

export async function manyLinks(fleet: BenchFleet): Promise<Record<string, string>> {
  const { scene } = fleet;
  await fleet.growTo(HOSTS);
  const hosts = fleet.hosts.map(({ key }) => new StandIn({ baseUrl: fleet.url, apiKey: key }));
  const areAllBack = () => hosts.every(({ isInStep }) => isInStep);
  let peak = 0;
  const sampling = setInterval(() => {
    const { pid, exitCode, signalCode } = scene.fleet.process.child;
    if (exitCode === null && signalCode === null && !scene.fleet.process.child.killed)
      peak = Math.max(peak, megabytesOf(pid));
  }, 2000);
  const restart = async (outageMs: number) => {
    await scene.fleet.process.signal('SIGTERM');
    await sleep(outageMs);
    const starting = scene.fleet.startAgain().then((started) => (scene.fleet = started));
    await secondsUntil(() => !hosts.some(({ isInStep }) => isInStep));
    return (await Promise.all([secondsUntil(areAllBack), starting]))[0];
  };
  try {
    for (const host of hosts) void sleep(Math.random() * 10_000).then(() => host.run());
    await secondsUntil(areAllBack);
    await sleep(HELD_MS);
    const before = hosts.map(({ revision }) => revision);
    await scene.set('agents/store', { content: 'Be briefer.' });
    return {
      'A save reaches all in': await secondsUntil(() =>
        hosts.every(({ revision }, index) => revision !== before[index]),
      ),
      'All are back after a restart in': await restart(0),
      'And after a minute of outage in': await restart(OUTAGE_MS),
      'Highest memory': `${peak} MB`,
    };
  } finally {
    clearInterval(sampling);
    for (const host of hosts) host.stop();
  }
}
