import type { SessionResponse, SignInRequest } from '@codex-fleet/contracts';
import { Body, Controller, Delete, Get, Post, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Config } from '../config/config';
import { clientAddressOf } from '../http/client-address';
import { IsLine } from '../http/fields';
import { refuseCrossOriginWrite } from './browser-checks';
import { Public } from './public.decorator';
import { SessionCookie } from './session-cookie';
import { SessionsService } from './sessions.service';

class SignInDto implements SignInRequest {
  @IsLine(512) secret!: string;
}

@Controller()
export class SessionController {
  constructor(
    private readonly config: Config,
    private readonly sessions: SessionsService,
    private readonly cookie: SessionCookie,
  ) {}

  /** Outside `/admin`, so that everything there is closed without exception. */
  @Post('sign-in')
  @Public()
  async signIn(
    @Body() { secret }: SignInDto,
    @Req() request: Request,
    @Res({ passthrough: true }) response: Response,
  ): Promise<SessionResponse> {
    refuseCrossOriginWrite(request, this.config.env.PUBLIC_BASE_URL);
    this.cookie.set(response, await this.sessions.open(secret, clientAddressOf(request)));
    return this.describe();
  }

  @Get('admin/session')
  describe(): SessionResponse {
    return { mode: this.config.adminAccessMode };
  }

  @Delete('admin/session')
  async signOut(
    @Req() request: Request,
    @Res({ passthrough: true }) response: Response,
  ): Promise<{ signed_out: true }> {
    const secret = this.cookie.read(request);
    if (secret) await this.sessions.close(secret);
    this.cookie.clear(response);
    return { signed_out: true };
  }
}
