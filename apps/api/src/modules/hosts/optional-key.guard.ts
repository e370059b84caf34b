import { clientAddressOf } from '@codex-fleet/backend/client-address';
import { applyDecorators, type CanActivate, type ExecutionContext, Injectable, UseGuards } from '@nestjs/common';
import { Public } from '../../platform/access/route-decorators';
import { hostKeyOf, requestOf } from '../../platform/http/caller';
import { CountsItself } from '../../platform/rate-limit/global-limit.guard';
import { CallerLimitsService } from './caller-limits.service';

@Injectable()
class OptionalKeyGuard implements CanActivate {
  constructor(private readonly limits: CallerLimitsService) {}

  async canActivate(context: ExecutionContext): Promise<true> {
    const request = requestOf(context);
    await this.limits.countOpenCall(hostKeyOf(request), clientAddressOf(request));
    return true;
  }
}

/** An open route that hosts call too. A call with a host's key uses that key's allowance. */
export const KeyOptional = (): MethodDecorator =>
  applyDecorators(Public(), CountsItself(), UseGuards(OptionalKeyGuard));
