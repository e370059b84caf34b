import { closeServer, type FleetApi, listenOnLoopback, type Teardown } from '@codex-fleet/testing';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import type { Machine } from './machine';

export interface Exchange {
  route: string;
  sent: string;
  answer: string;
}

/** Stands between one machine's cdx and the fleet, to record what passes and to tamper with it. */
export class Relay {
  readonly exchanges: Exchange[] = [];
  /** Returns the answer to give, or undefined to give none. */
  tamper: (exchange: Exchange) => string | undefined = ({ answer }) => answer;
  url = '';

  private constructor(private readonly fleet: FleetApi) {}

  static async insert(teardown: Teardown, fleet: FleetApi, machine: Machine): Promise<Relay> {
    const relay = new Relay(fleet);
    const server = createServer(
      (request, response) => void relay.forward(request, response).catch(() => response.destroy()),
    );
    relay.url = await listenOnLoopback(server);
    teardown.add(() => closeServer(server));
    writeFileSync(machine.cdxPath, readFileSync(machine.cdxPath, 'utf8').replace(fleet.url, relay.url));
    return relay;
  }

  private async forward(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [route, sent] = [`${String(request.method)} ${String(request.url)}`, await text(request)];
    const headers = { 'x-api-key': String(request.headers['x-api-key']), host: new URL(this.url).host };
    const { status, text: answer } = await this.fleet.anonymous(route, sent || undefined, headers);
    this.exchanges.push({ route, sent, answer });
    const given = this.tamper({ route, sent, answer });
    if (given === undefined) response.destroy();
    else response.writeHead(status).end(given);
  }
}
