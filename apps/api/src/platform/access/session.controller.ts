import { clientAddressOf } from '@codex-fleet/backend/client-address';
import { IsLine } from '@codex-fleet/backend/fields';
import type { SessionResponse, SignInRequest, SignOutResponse } from '@codex-fleet/contracts';
import { Body, Controller, Delete, Get, Post, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Config } from '../config/config';
import { refuseCrossOriginWrite } from './browser-checks';
import { AlwaysOn, Public } from './route-decorators';
import { SessionCookie } from './session-cookie';
import { SessionsService } from './sessions.service';

class SignInDto implements SignInRequest {
  @IsLine(512) secret!: string;
}

@Controller()
@AlwaysOn()
export class SessionController {
  constructor(
    private readonly config: Config,
    private readonly sessions: SessionsService,
    private readonly cookie: SessionCookie,
  ) {}

  /** Trades a link's code or the admin token for a session cookie. */
  // Outside `/admin`, so that everything there is closed without exception.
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

  /** The access mode, and so a test of whether the caller is signed in. */
  @Get('admin/session')
  describe(): SessionResponse {
    return { mode: this.config.adminAccessMode, banner: this.config.env.CONSOLE_BANNER ?? null };
  }

  /** Signs out. */
  @Delete('admin/session')
  async signOut(@Req() request: Request, @Res({ passthrough: true }) response: Response): Promise<SignOutResponse> {
    const secret = this.cookie.read(request);
    if (secret) await this.sessions.close(secret);
    this.cookie.clear(response);
    return { signed_out: true };
  }
}
