import { clientAddressOf } from '@codex-fleet/backend/client-address';
import { type CanActivate, type ExecutionContext, Injectable, SetMetadata } from '@nestjs/common';
import { isAlwaysOn, isPublic } from '../access/route-decorators';
import { requestOf } from '../http/caller';
import { RateLimitsService } from './rate-limits.service';

const COUNTS_ITSELF = Symbol();

/** For a route that must first see who calls, and then tells `RateLimitsService` whose call it was. */
export const CountsItself = (): MethodDecorator => SetMetadata(COUNTS_ITSELF, true);

/** Counts a call to an open route for its address, so a new one is limited without a word. */
@Injectable()
export class GlobalLimitGuard implements CanActivate {
  constructor(private readonly limits: RateLimitsService) {}

  canActivate(context: ExecutionContext): true | Promise<true> {
    if (Reflect.hasOwnMetadata(COUNTS_ITSELF, context.getHandler()) || !isPublic(context) || isAlwaysOn(context))
      return true;
    return this.limits.countForAddress(clientAddressOf(requestOf(context))).then(() => true);
  }
}
