import { ApiError } from '@codex-fleet/backend/api-error';
import { API_DISABLED } from '@codex-fleet/contracts';
import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { isAlwaysOn } from '../../platform/access/route-decorators';
import { PolicyService } from './policy.service';

@Injectable()
export class KillSwitchGuard implements CanActivate {
  constructor(private readonly policy: PolicyService) {}

  async canActivate(context: ExecutionContext): Promise<true> {
    if (!isAlwaysOn(context) && (await this.policy.get()).disabled) throw new ApiError(503, API_DISABLED);
    return true;
  }
}
