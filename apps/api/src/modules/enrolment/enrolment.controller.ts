import { IsFlag, IsLine, Optional } from '@codex-fleet/backend/fields';
import type { RegisterHostRequest, RegisterHostResponse } from '@codex-fleet/contracts';
import { wireTime } from '@codex-fleet/util/time';
import { Body, Controller, Get, Head, Param, Post, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Public } from '../../platform/access/route-decorators';
import { ClientAddress, ProxyProblem } from '../../platform/http/caller';
import { CountsItself } from '../../platform/rate-limit/global-limit.guard';
import { RateLimitsService } from '../../platform/rate-limit/rate-limits.service';
import { CommandAddresses } from '../addresses/command-address';
import { EnrolmentService } from './enrolment.service';
import { sendScript } from './installer';

class RegisterHostDto implements RegisterHostRequest {
  @IsLine(255) fqdn!: string;
  @Optional() @IsFlag() secure?: boolean;
  @Optional() @IsFlag() vip?: boolean;
  @Optional() @IsFlag() roaming?: boolean;
  @Optional() @IsFlag() replace?: boolean;
  @Optional() @IsLine(512) address?: string;
}

@Controller()
export class EnrolmentController {
  constructor(
    private readonly enrolment: EnrolmentService,
    private readonly addresses: CommandAddresses,
    private readonly limits: RateLimitsService,
  ) {}

  /** Registers a host, or gives the one of that name a new key. Either way it returns an install command. */
  @Post('admin/hosts/register')
  async register(@Body() body: RegisterHostDto, @Req() request: Request): Promise<RegisterHostResponse> {
    return this.enrolment.register(body, await this.addresses.choose(request, body.address));
  }

  /** Refused, so that a link checker does not spend the token. */
  @Head('install/:token')
  @Public()
  probe(@Res() response: Response): void {
    response.status(405).set('Allow', 'GET').end();
  }

  /** The installer, once. After that, a script that explains and fails. */
  @Get('install/:token')
  @Public()
  @CountsItself()
  async install(
    @Param('token') token: string,
    @ClientAddress() ip: string | undefined,
    @ProxyProblem() proxyProblem: string | undefined,
    @Res() response: Response,
  ): Promise<void> {
    const { status, script, expiresAt } = await this.enrolment.redeem(token, ip, proxyProblem);
    // A good link needs no limit: an admin made it, and it works once.
    if (status !== 200) await this.limits.countForAddress(ip);
    if (expiresAt) response.set('X-Installer-Expires-At', wireTime(expiresAt));
    sendScript(response, status, script);
  }
}
