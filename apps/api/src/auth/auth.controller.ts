import type { JsonObject } from '@codex-fleet/codex';
import type { AuthResponse, QuotaReading, UploadAuthResponse } from '@codex-fleet/contracts';
import { Body, Controller, Post, Query, UploadedFile, UseInterceptors } from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { wireTime } from '../common/time';
import { CurrentHost, HostRoute } from '../hosts/host-key.guard';
import type { Host } from '../hosts/host.entity';
import { HostsService } from '../hosts/hosts.service';
import { BaseUrl } from '../http/caller';
import { toDto } from '../http/dto';
import { MAX_BODY_BYTES } from '../http/json-body';
import { AuthCommandDto, RetrieveDto, submittedAuth, UploadDto, VersionsDto } from './auth.dto';
import { AuthService } from './auth.service';
import { StandingService } from './standing.service';

const NO_WINDOW = { used_percent: null, limit_seconds: null, reset_after_seconds: null, reset_at: null };

/** The server takes no quota readings, and wrappers need the object all the same. */
const noQuotaReading = (now: number): QuotaReading => ({
  status: 'error',
  plan_type: null,
  rate_allowed: null,
  rate_limit_reached: null,
  fetched_at: wireTime(now),
  next_eligible_at: wireTime(now),
  primary_window: NO_WINDOW,
  secondary_window: NO_WINDOW,
  daily_used_percent: null,
  daily_baseline_at: null,
});

@Controller()
export class AuthController {
  constructor(
    private readonly auth: AuthService,
    private readonly standing: StandingService,
    private readonly hosts: HostsService,
  ) {}

  @Post('auth')
  @HostRoute()
  async exchange(
    @CurrentHost() caller: Host,
    @Body() body: JsonObject,
    @Query() query: VersionsDto,
    @BaseUrl() baseUrl: string | undefined,
  ): Promise<AuthResponse> {
    const { command, client_version, wrapper_version } = toDto(AuthCommandDto, body);
    const versions = {
      clientVersion: client_version ?? query.client_version ?? 'unknown',
      wrapperVersion: wrapper_version ?? query.wrapper_version ?? 'unknown',
    };
    const { outcome, host } = await (command === 'store'
      ? this.auth.store(caller, submittedAuth(body), versions)
      : this.auth.retrieve(caller, toDto(RetrieveDto, body), versions));
    return { ...outcome, ...(await this.standing.ofHost(host, baseUrl)), chatgpt_usage: noQuotaReading(Date.now()) };
  }

  @Post('admin/auth/upload')
  @UseInterceptors(FileInterceptor('file', { limits: { fileSize: MAX_BODY_BYTES, files: 1, fields: 8 } }))
  async upload(
    @Body() body: JsonObject,
    @UploadedFile() file: { buffer: Buffer } | undefined,
    @BaseUrl() baseUrl: string | undefined,
  ): Promise<UploadAuthResponse> {
    const { host_id } = toDto(UploadDto, body);
    const onBehalfOf = host_id === undefined ? undefined : await this.hosts.get(host_id);
    const { outcome, host } = await this.auth.upload(submittedAuth(body, file?.buffer), onBehalfOf);
    return { ...outcome, ...(await (host ? this.standing.ofHost(host, baseUrl) : this.standing.ofFleet())) };
  }
}
