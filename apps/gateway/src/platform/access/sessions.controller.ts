import { bearerTokenIn } from '@codex-fleet/backend/bearer';
import { IsLine } from '@codex-fleet/backend/fields';
import type { SignInLinkResponse, SignInRequest, SignInResponse } from '@codex-fleet/contracts/gateway';
import { Body, Controller, Req } from '@nestjs/common';
import type { Request } from 'express';
import { Action } from '../http/inputs';
import { Sessions } from './sessions';

class SignInDto implements SignInRequest {
  @IsLine(512) secret!: string;
}

@Controller('api/v2')
export class SessionsController {
  constructor(private readonly sessions: Sessions) {}

  /** Trades a sign-in link's code, or the token, for a session's token. It needs no bearer token. */
  @Action('session')
  signIn(@Body() { secret }: SignInDto): SignInResponse {
    return { token: this.sessions.signIn(secret) };
  }

  /** Makes another link that opens the chat page once. One that a session makes opens a session that ends with it. */
  @Action('sign-in-links')
  mintLink(@Req() request: Request): SignInLinkResponse {
    const askedWith = bearerTokenIn(request.get('authorization'));
    return { url: this.sessions.mintLink(request.socket.localPort ?? 0, askedWith) };
  }
}
