import { objectOf, textOf } from '@codex-fleet/codex';
import {
  applyDecorators,
  type CanActivate,
  createParamDecorator,
  type ExecutionContext,
  Injectable,
  UseGuards,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Request } from 'express';
import { Public } from '../access/public.decorator';
import { AuditService } from '../audit/audit.service';
import { Database } from '../database/database';
import { bearerTokenOf, requestOf } from '../http/caller';
import { clientAddressOf } from '../http/client-address';
import { toFlag } from '../http/fields';
import { Installation } from '../settings/installation';
import { AddressBindingService } from './address-binding.service';
import { keyInvalid, keyMissing, windowClosed, wrongAddress, wrongInstallation } from './host-errors';
import type { Host } from './host.entity';
import { HostsService } from './hosts.service';
import { isOpen } from './insecure-window';

interface HostRouteOptions {
  /** Also serves an insecure host whose window is closed. */
  whileClosed?: boolean;
  /** `?force=1` lifts the IP binding. */
  forceable?: boolean;
}

type HostRequest = Request & { fleetHost: Host };

const Options = Reflector.createDecorator<HostRouteOptions>();

@Injectable()
export class HostKeyGuard implements CanActivate {
  constructor(
    private readonly reflector: Reflector,
    private readonly database: Database,
    private readonly installation: Installation,
    private readonly hosts: HostsService,
    private readonly binding: AddressBindingService,
    private readonly audit: AuditService,
  ) {}

  async canActivate(context: ExecutionContext): Promise<true> {
    const request = requestOf(context) as HostRequest;
    const { whileClosed, forceable } = this.reflector.get(Options, context.getHandler());
    // Taken now, because a socket that has closed no longer knows its peer.
    const ip = clientAddressOf(request);

    const host = await this.identify(request);
    if (!forceable || toFlag(request.query.force) !== true) {
      if (!ip) throw wrongAddress('unknown');
      await this.binding.enforce(host, ip);
    }

    const installationId = textOf(objectOf(request.body).installation_id);
    if (installationId !== undefined && installationId !== this.installation.id) throw wrongInstallation();

    if (!whileClosed && !isOpen(host, Date.now())) {
      await this.database.write((tx) => this.audit.record(tx, 'auth.insecure.denied', host.id, { ip }));
      throw windowClosed();
    }
    request.fleetHost = host;
    return true;
  }

  private async identify(request: Request): Promise<Host> {
    const apiKey = request.get('x-api-key') || bearerTokenOf(request);
    if (!apiKey) throw keyMissing();
    const host = await this.hosts.findByKey(apiKey);
    if (!host) throw keyInvalid();
    return host;
  }
}

/** A route that takes a host's key in place of admin access. */
export const HostRoute = (options: HostRouteOptions = {}): MethodDecorator =>
  applyDecorators(Public(), Options(options), UseGuards(HostKeyGuard));

export const CurrentHost = createParamDecorator((_: unknown, context) => (requestOf(context) as HostRequest).fleetHost);
