import { clientAddressOf } from '@codex-fleet/service/client-address';
import { SECOND } from '@codex-fleet/service/time';
import type { ExecutionContext } from '@nestjs/common';
import type { Reflector } from '@nestjs/core';
import { ThrottlerGuard, type ThrottlerLimitDetail, type ThrottlerModuleOptions } from '@nestjs/throttler';
import { isAlwaysOn, isPublic } from '../access/route-marks';
import type { Config } from '../config/config';
import { requestOf } from '../http/caller';
import { bucketKey, type RateLimitsService } from './rate-limits.service';
import type { SharedCounters } from './shared-counters';

function optionsFrom({ env }: Config): ThrottlerModuleOptions {
  const { RATE_LIMIT_GLOBAL_PER_MINUTE: limit, RATE_LIMIT_GLOBAL_WINDOW: window } = env;
  return {
    throttlers: [{ limit, ttl: window * SECOND, blockDuration: 0 }],
    setHeaders: false,
    skipIf: (context) => limit <= 0 || window <= 0 || !isPublic(context) || isAlwaysOn(context),
    getTracker: (_request, context) => clientAddressOf(requestOf(context)) ?? '',
    // One bucket for all routes. The default is one for each.
    generateKey: (_context, ip) => bucketKey('global', ip),
  };
}

/** Limits each address on the routes that are not an admin's. */
export class GlobalLimitGuard extends ThrottlerGuard {
  constructor(
    config: Config,
    counters: SharedCounters,
    reflector: Reflector,
    private readonly limits: RateLimitsService,
  ) {
    super(optionsFrom(config), counters, reflector);
  }

  protected override async throwThrottlingException(
    _context: ExecutionContext,
    detail: ThrottlerLimitDetail,
  ): Promise<void> {
    throw await this.limits.refusal('global', detail.tracker, detail.limit, detail);
  }
}
