import { Injectable } from '@nestjs/common';
import { parse } from 'cookie';
import type { CookieOptions, Request, Response } from 'express';
import { baseUrlOf } from '../http/caller';
import { Installation } from '../settings/installation';
import { SESSION_LIFETIME } from './sessions.service';

@Injectable()
export class SessionCookie {
  private readonly name: string;

  constructor(installation: Installation) {
    // Cookies ignore the port, so two fleets on one machine need different names.
    this.name = `fleet_session_${installation.id.slice(0, 8)}`;
  }

  read(request: Request): string | undefined {
    return parse(request.get('cookie') ?? '')[this.name];
  }

  set(response: Response, secret: string): void {
    response.cookie(this.name, secret, { ...this.options(response.req), maxAge: SESSION_LIFETIME });
  }

  clear(response: Response): void {
    response.clearCookie(this.name, this.options(response.req));
  }

  private options(request: Request): CookieOptions {
    const secure = request.secure || Boolean(baseUrlOf(request)?.startsWith('https:'));
    return { httpOnly: true, sameSite: 'strict', path: '/admin', secure };
  }
}
