import { BodyIs } from '@codex-fleet/backend/body-is';
import { toDto } from '@codex-fleet/backend/dto';
import { MAX_BODY_BYTES } from '@codex-fleet/backend/json-body';
import type { AuthResponse, HostAuthResponse, UploadAuthResponse } from '@codex-fleet/contracts';
import type { JsonObject } from '@codex-fleet/util/json';
import { Body, Controller, Get, Post, Query, UploadedFile, UseInterceptors } from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { BaseUrl } from '../../platform/http/caller';
import { IdParam } from '../../platform/http/id-param';
import { CurrentHost, HostRoute } from '../hosts/host-key.guard';
import type { Host } from '../hosts/host.entity';
import { HostsService } from '../hosts/hosts.service';
import { AuthCommandDto, HostAuthQuery, RetrieveDto, submittedAuth, UploadDto, VersionsDto } from './auth.dto';
import { AuthService } from './auth.service';
import { HostStatusService } from './host-status.service';

@Controller()
export class AuthController {
  constructor(
    private readonly auth: AuthService,
    private readonly hostStatus: HostStatusService,
    private readonly hosts: HostsService,
  ) {}

  /** Retrieves the fleet's login, or offers a newer one. */
  @Post('auth')
  @HostRoute({ openToRunner: true })
  @BodyIs('RetrieveAuthRequest', 'StoreAuthRequest')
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
    return {
      chatgpt_usage: await this.hostStatus.quotaReading(),
      ...outcome,
      ...(await this.hostStatus.ofHost(host, baseUrl)),
    };
  }

  /** Stores a login, unless the fleet has a newer one. It may also be a form's `file`, or the whole body. */
  @Post('admin/auth/upload')
  @UseInterceptors(FileInterceptor('file', { limits: { fileSize: MAX_BODY_BYTES, files: 1, fields: 8 } }))
  @BodyIs('UploadAuthRequest')
  async upload(
    @Body() body: JsonObject,
    @UploadedFile() file: { buffer: Buffer } | undefined,
    @BaseUrl() baseUrl: string | undefined,
  ): Promise<UploadAuthResponse> {
    const { host_id } = toDto(UploadDto, body);
    const onBehalfOf = host_id ? await this.hosts.get(host_id) : undefined;
    const { outcome, host } = await this.auth.upload(submittedAuth(body, file?.buffer), onBehalfOf);
    return { ...outcome, ...(await (host ? this.hostStatus.ofHost(host, baseUrl) : this.hostStatus.ofFleet())) };
  }

  /** The fleet's login beside what one host has been told. */
  @Get('admin/hosts/:id/auth')
  async ofHost(@IdParam() id: number, @Query() { include_body }: HostAuthQuery): Promise<HostAuthResponse> {
    return this.auth.inspect(await this.hosts.get(id), include_body);
  }
}
