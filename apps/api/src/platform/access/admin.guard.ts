import { arrivalOf } from '../http/arrival';
import { ApiError } from '@codex-fleet/backend/api-error';
import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import type { Request } from 'express';
import { Config } from '../config/config';
import { bearerTokenOf, requestOf } from '../http/caller';
import { notForAdmins } from './added-address-rule';
import { AdminToken } from './admin-token';
import { refuseCrossOriginWrite, refuseForeignHost } from './browser-checks';
import { clientCertificateOf } from './client-certificate';
import { isPublic } from './route-decorators';
import { SessionCookie } from './session-cookie';
import { SessionsService } from './sessions.service';

/** Guards every route that is not marked `@Public()`, so a new route is closed until someone opens it. */
@Injectable()
export class AdminGuard implements CanActivate {
  constructor(
    private readonly config: Config,
    private readonly token: AdminToken,
    private readonly sessions: SessionsService,
    private readonly cookie: SessionCookie,
  ) {}

  canActivate(context: ExecutionContext): boolean | Promise<boolean> {
    return isPublic(context) || this.admit(requestOf(context));
  }

  private async admit(request: Request): Promise<true> {
    const { adminAccessMode, loopbackOnly, env } = this.config;
    refuseCrossOriginWrite(request, env.PUBLIC_BASE_URL);
    switch (adminAccessMode) {
      case 'token':
        if (await this.holdsTokenOrSession(request)) return true;
        throw new ApiError(401, 'Admin token or sign-in required');
      case 'mtls':
        if (clientCertificateOf(request)) return true;
        throw new ApiError(403, 'Client certificate required for admin access');
      case 'none':
        if (arrivalOf(request) === 'added') throw notForAdmins();
        if (loopbackOnly || arrivalOf(request) === 'loopback') refuseForeignHost(request, env.PUBLIC_BASE_URL);
        return true;
    }
  }

  private async holdsTokenOrSession(request: Request): Promise<boolean> {
    const bearerToken = bearerTokenOf(request);
    if (bearerToken) return this.token.matches(bearerToken);
    const secret = this.cookie.read(request);
    return secret !== undefined && (await this.sessions.isOpen(secret));
  }
}
