import type { RegisterHostRequest, RegisterHostResponse } from '@codex-fleet/contracts';
import { Body, Controller, Get, Head, Param, Post, Res } from '@nestjs/common';
import { IsOptional } from 'class-validator';
import type { Response } from 'express';
import { Public } from '../access/public.decorator';
import { wireTime } from '../common/time';
import { ClientAddress, RequiredBaseUrl } from '../http/caller';
import { IsFlag, IsLine } from '../http/fields';
import { EnrolmentService } from './enrolment.service';
import { SHELL_SCRIPT } from './shell';

class RegisterHostDto implements RegisterHostRequest {
  @IsLine(255) fqdn!: string;
  @IsOptional() @IsFlag() secure?: boolean;
  @IsOptional() @IsFlag() vip?: boolean;
}

@Controller()
export class EnrolmentController {
  constructor(private readonly enrolment: EnrolmentService) {}

  @Post('admin/hosts/register')
  register(@Body() body: RegisterHostDto, @RequiredBaseUrl() baseUrl: string): Promise<RegisterHostResponse> {
    return this.enrolment.register(body, baseUrl);
  }

  /** Express would otherwise answer a link checker's HEAD with the route below, and spend the token. */
  @Head('install/:token')
  @Public()
  probe(@Res() response: Response): void {
    response.status(405).set('Allow', 'GET').end();
  }

  @Get('install/:token')
  @Public()
  async install(
    @Param('token') token: string,
    @ClientAddress() ip: string | undefined,
    @Res() response: Response,
  ): Promise<void> {
    const { status, script, expiresAt } = await this.enrolment.redeem(token, ip);
    if (expiresAt) response.set('X-Installer-Expires-At', wireTime(expiresAt));
    response
      .status(status)
      .set({ 'Content-Type': SHELL_SCRIPT, 'Cache-Control': 'no-store, must-revalidate' })
      .end(script);
  }
}
