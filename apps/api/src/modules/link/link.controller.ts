import type { LinkState, OkEnvelope, ServiceRemovedResponse } from '@codex-fleet/contracts';
import { Controller, Delete, Get, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { ClientAddress } from '../../platform/http/caller';
import { upgradeOfferOf } from '../../platform/http/upgrades';
import { CurrentHost, HostRoute } from '../hosts/host-key.guard';
import type { Host } from '../hosts/host.entity';
import { FleetStates, hostStateOf, toLinkState } from './link-states';
import { LinksService } from './links.service';
import { PresenceService } from './presence.service';

@Controller('link')
export class LinkController {
  constructor(
    private readonly links: LinksService,
    private readonly states: FleetStates,
    private readonly presence: PresenceService,
  ) {}

  /** A WebSocket on which the server sends a `LinkState` at every change. Without the upgrade, the present one. */
  @Get()
  @HostRoute({ whileClosed: true })
  async open(
    @CurrentHost() host: Host,
    @ClientAddress() ip: string | undefined,
    @Req() request: Request,
    @Res() response: Response,
  ): Promise<void> {
    const head = upgradeOfferOf(request);
    if (head) {
      this.links.accept(request, head, host, ip);
      response.detachSocket(request.socket);
      return;
    }
    await this.presence.polled(host);
    const data = toLinkState(await this.states.current(), hostStateOf(host));
    response.json({ status: 'ok', data } satisfies OkEnvelope<LinkState>);
  }

  /** Says that this host no longer has the service. */
  @Delete()
  @HostRoute({ whileClosed: true })
  async remove(@CurrentHost() host: Host): Promise<ServiceRemovedResponse> {
    await this.presence.removed(host.id);
    return { removed: true };
  }
}
