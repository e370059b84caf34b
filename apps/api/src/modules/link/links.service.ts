import { ApiError } from '@codex-fleet/backend/api-error';
import { LOGGER, type Logger } from '@codex-fleet/backend/logger';
import { HEARTBEAT_MS } from '@codex-fleet/contracts';
import { chunksOf } from '@codex-fleet/util/collections';
import { Inject, Injectable } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import type { IncomingMessage } from 'node:http';
import { type WebSocket, WebSocketServer } from 'ws';
import { Database } from '../../platform/database/database';
import { outageIn } from '../../platform/database/outage';
import { ROWS_PER_STATEMENT } from '../../platform/database/transaction';
import { HostChanges } from '../hosts/host-changes';
import { type Host, HostEntity } from '../hosts/host.entity';
import { PolicyService } from '../policy/policy.service';
import { Link } from './link';
import { FleetStates, LOOK_EVERY_MS } from './link-states';
import { PresenceService } from './presence.service';

/** One for each CODEX_HOME, of each user who shares the host's cdx. */
export const MAX_LINKS_PER_HOST = 100;
/** Each may answer with a sync, and a server takes some thousands of those a second. */
const TOLD_PER_LOOK = 200;
/** A host sends nothing but pongs. */
const MAX_MESSAGE_BYTES = 1024;

/** This server's links. It learns of every change from the database, whichever server has made it. */
@Injectable()
export class LinksService {
  private readonly sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_MESSAGE_BYTES,
  });
  private readonly byHost = new Map<number, Set<Link>>();
  /** Their hosts were read before they were listed here, and may have changed in between. */
  private readonly unreviewed = new Set<Link>();
  private readonly working = new Set<Promise<unknown>>();
  private reviewedChanges?: number;
  private isLooking = false;
  private isStopping = false;

  constructor(
    private readonly database: Database,
    private readonly states: FleetStates,
    private readonly changes: HostChanges,
    private readonly policy: PolicyService,
    private readonly presence: PresenceService,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  accept(request: IncomingMessage, head: Buffer, host: Host, ip: string | undefined): void {
    if (this.isStopping) throw new ApiError(503, 'The server is stopping');
    if ((this.byHost.get(host.id)?.size ?? 0) >= MAX_LINKS_PER_HOST)
      throw new ApiError(409, `This host has ${MAX_LINKS_PER_HOST} links already`);
    this.sockets.handleUpgrade(request, request.socket, head, (socket) => this.add(socket, new Link(socket, host, ip)));
  }

  /** Resolves once the hosts are marked as gone. */
  async stop(): Promise<void> {
    this.isStopping = true;
    for (const link of this.all()) {
      link.close('restarting');
      this.remove(link);
    }
    await Promise.all(this.working);
  }

  @Interval(LOOK_EVERY_MS)
  look(): void {
    if (this.isLooking || this.byHost.size === 0) return;
    this.isLooking = true;
    this.inBackground(this.bringUpToDate().finally(() => (this.isLooking = false)));
  }

  @Interval(HEARTBEAT_MS)
  beat(): void {
    if (this.byHost.size === 0) return;
    for (const link of this.all()) link.beat();
    // A time-limited host's access ends by the clock alone.
    this.reviewedChanges = undefined;
    this.inBackground(this.presence.linked([...this.byHost.keys()]));
  }

  private all(): Link[] {
    return [...this.byHost.values()].flatMap((links) => [...links]);
  }

  private add(socket: WebSocket, link: Link): void {
    this.byHost.set(link.hostId, (this.byHost.get(link.hostId) ?? new Set<Link>()).add(link));
    this.unreviewed.add(link);
    socket.on('close', () => this.remove(link));
    this.inBackground(this.presence.linked([link.hostId]));
  }

  private remove(link: Link): void {
    const links = this.byHost.get(link.hostId);
    this.unreviewed.delete(link);
    if (!links?.delete(link) || links.size > 0) return;
    this.byHost.delete(link.hostId);
    this.inBackground(this.presence.left(link.hostId));
  }

  private async bringUpToDate(): Promise<void> {
    if ((await this.policy.get()).disabled) {
      for (const link of this.all()) link.close('refused');
      return;
    }
    const changes = await this.changes.count();
    await this.review(changes === this.reviewedChanges ? [...this.unreviewed] : this.all());
    this.reviewedChanges = changes;

    const fleet = await this.states.current();
    const behind = this.all().filter((link) => link.isBehind(fleet) && !this.unreviewed.has(link));
    for (const link of behind.slice(0, TOLD_PER_LOOK)) link.tell(fleet);
  }

  private async review(links: Link[]): Promise<void> {
    for (const some of chunksOf(links, ROWS_PER_STATEMENT)) {
      const hosts = await this.database.findAnyOf(
        HostEntity,
        'key_hash',
        some.map(({ keyHash }) => keyHash),
      );
      const byKey = new Map(hosts.map((host) => [host.keyHash, host]));
      for (const link of some) {
        link.review(byKey.get(link.keyHash));
        this.unreviewed.delete(link);
      }
    }
  }

  /** Links outlast an outage of the database, which the requests that it fails report. */
  private inBackground(work: Promise<unknown>): void {
    const handled = work
      .catch((err: unknown) => {
        if (!outageIn(err)) this.logger.error({ err }, "Could not look after the hosts' links");
      })
      .finally(() => this.working.delete(handled));
    this.working.add(handled);
  }
}
