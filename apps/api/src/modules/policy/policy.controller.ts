import type { ApiState, PrunePolicy, QuotaMode, SilentMode, VersionPin } from '@codex-fleet/contracts';
import { pick } from '@codex-fleet/util/collections';
import { wireTime } from '@codex-fleet/util/time';
import { Body, Controller, Get, Post } from '@nestjs/common';
import { AlwaysOn } from '../../platform/access/route-decorators';
import { ApiStateDto, FleetVersionDto, PrunePolicyDto, QuotaModeDto, SilentDto } from './policy.dto';
import { PolicyService } from './policy.service';

const QUOTA_MODE = ['hard_fail', 'limit_percent', 'week_partition', 'use_credits'] as const;

@Controller('admin')
export class PolicyController {
  constructor(private readonly policy: PolicyService) {}

  /** Whether the kill switch is on. */
  @Get('api/state')
  @AlwaysOn()
  async getApiState(): Promise<ApiState> {
    return pick(await this.policy.get(), ['disabled']);
  }

  /** Turns the kill switch on or off. */
  @Post('api/state')
  @AlwaysOn()
  async setApiState(@Body() { disabled }: ApiStateDto): Promise<ApiState> {
    return pick(await this.policy.change('api.state', { disabled }), ['disabled']);
  }

  /** What hosts do at the quota limit. */
  @Get('quota-mode')
  async getQuotaMode(): Promise<QuotaMode> {
    return pick(await this.policy.get(), QUOTA_MODE);
  }

  /** Sets what hosts do at the quota limit. Fields that are left out keep their value. */
  @Post('quota-mode')
  async setQuotaMode(@Body() body: QuotaModeDto): Promise<QuotaMode> {
    return pick(await this.policy.change('quota_mode', pick(body, QUOTA_MODE)), QUOTA_MODE);
  }

  /** Whether wrappers print only errors. */
  @Get('cdx-silent')
  async getSilent(): Promise<SilentMode> {
    return pick(await this.policy.get(), ['silent']);
  }

  /** Sets whether wrappers print only errors. */
  @Post('cdx-silent')
  async setSilent(@Body() { silent }: SilentDto): Promise<SilentMode> {
    return pick(await this.policy.change('cdx_silent', { silent }), ['silent']);
  }

  /** Pins the fleet's Codex version, or follows the latest release. */
  @Post('codex-version')
  async pinVersion(@Body() { selection }: FleetVersionDto): Promise<VersionPin> {
    const pin =
      selection === 'latest'
        ? { locked_version: null, locked_at: null }
        : { locked_version: selection, locked_at: wireTime(Date.now()) };
    await this.policy.change('codex_version', pin);
    return pin;
  }

  /** Sets after how many idle days a host is removed. 0 is never. */
  @Post('prune-policy')
  async setPrunePolicy(@Body() { inactivity_days }: PrunePolicyDto): Promise<PrunePolicy> {
    return pick(await this.policy.change('prune_policy', { inactivity_window_days: inactivity_days }), [
      'inactivity_window_days',
    ]);
  }
}
