import { LINK_CLOSED } from '@codex-fleet/contracts';
import type { WebSocket } from 'ws';
import type { Host } from '../hosts/host.entity';
import { type FleetState, type HostState, hostStateOf, toLinkState } from './link-states';

const CLOSE_WITHIN_MS = 1000;

/** One service's WebSocket, and what it has been told. */
export class Link {
  readonly hostId: number;
  readonly keyHash: string;
  private host: HostState;
  private told?: { fleet: string; host: string; readingId: number | undefined };
  private isAlive = true;

  constructor(
    private readonly socket: WebSocket,
    host: Host,
    private readonly ip: string | undefined,
  ) {
    this.hostId = host.id;
    this.keyHash = host.keyHash;
    this.host = hostStateOf(host);
    socket.on('pong', () => (this.isAlive = true)).on('error', () => socket.terminate());
  }

  /** Holds the link to the rules that it was opened under. @param host as it now is, unless its key is revoked */
  review(host: Host | undefined): void {
    if (host && (host.allowRoamingIps || host.ip === this.ip)) this.host = hostStateOf(host);
    else this.close('refused');
  }

  isBehind(fleet: FleetState): boolean {
    const { told } = this;
    return told?.fleet !== fleet.revision || told.host !== this.host.revision || told.readingId !== fleet.readingId;
  }

  tell(fleet: FleetState): void {
    this.told = { fleet: fleet.revision, host: this.host.revision, readingId: fleet.readingId };
    this.socket.send(JSON.stringify(toLinkState(fleet, this.host)));
  }

  /** Ends a link that has not answered the last ping. The others are due a new state, whose times have moved on. */
  beat(): void {
    if (this.isAlive) this.socket.ping();
    else this.socket.terminate();
    this.isAlive = false;
    this.told = undefined;
  }

  close(reason: keyof typeof LINK_CLOSED): void {
    this.socket.close(LINK_CLOSED[reason], reason);
    setTimeout(() => this.socket.terminate(), CLOSE_WITHIN_MS).unref();
  }
}
