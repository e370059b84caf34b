import { clientAddressOf } from '@codex-fleet/backend/client-address';
import { toFlag } from '@codex-fleet/backend/fields';
import { objectOf, textOf } from '@codex-fleet/util/json';
import {
  applyDecorators,
  type CanActivate,
  createParamDecorator,
  type ExecutionContext,
  Injectable,
  UseGuards,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { ApiSecurity } from '@nestjs/swagger';
import type { Request } from 'express';
import { Public } from '../../platform/access/route-decorators';
import { hostKeyOf, requestOf } from '../../platform/http/caller';
import { CountsItself } from '../../platform/rate-limit/global-limit.guard';
import { HostAdmissionService } from './host-admission.service';
import { wrongAddress } from './host-errors';
import type { Host } from './host.entity';

interface HostRouteOptions {
  /** Also serves an insecure host whose window is closed. */
  whileClosed?: true;
  /** `?force=1` lifts the IP binding. */
  forceable?: true;
  /** The runner may call it with a host's key, from AUTH_RUNNER_BYPASS_SUBNETS. */
  openToRunner?: true;
}

type HostRequest = Request & { fleetHost: Host };

const Options = Reflector.createDecorator<HostRouteOptions>();

@Injectable()
class HostKeyGuard implements CanActivate {
  constructor(
    private readonly reflector: Reflector,
    private readonly admission: HostAdmissionService,
  ) {}

  async canActivate(context: ExecutionContext): Promise<true> {
    const request = requestOf(context) as HostRequest;
    const { whileClosed, forceable, openToRunner } = this.reflector.get(Options, context.getHandler());
    const ip = clientAddressOf(request);
    // Only a socket that has already closed has no peer.
    if (!ip) throw wrongAddress('unknown');

    const forced = forceable && toFlag(request.query.force) === true;
    request.fleetHost = await this.admission.admit({
      apiKey: hostKeyOf(request),
      ip,
      installationId: textOf(objectOf(request.body).installation_id),
      binding: forced ? 'lifted' : openToRunner ? 'lifted for runner' : 'enforced',
      needsOpenWindow: !whileClosed,
    });
    return true;
  }
}

/** A route that takes a host's key in place of admin access. */
export const HostRoute = (options: HostRouteOptions = {}): MethodDecorator =>
  applyDecorators(Public(), CountsItself(), Options(options), UseGuards(HostKeyGuard), ApiSecurity('hostKey'));

export const CurrentHost = createParamDecorator((_: unknown, context) => (requestOf(context) as HostRequest).fleetHost);
