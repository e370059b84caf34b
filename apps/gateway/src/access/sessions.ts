import { sha256 } from '@codex-fleet/codex';
import { localUrlOf } from '@codex-fleet/service/addresses';
import { isSameSecret } from '@codex-fleet/service/bearer';
import { DAY, MINUTE } from '@codex-fleet/service/time';
import { Injectable } from '@nestjs/common';
import { createHmac, randomBytes } from 'node:crypto';
import { GatewayConfig } from '../config/gateway-config';
import { GatewayError } from '../http/gateway-error';

export const LINK_MINUTES = 15;
const SESSION_LIFETIME = 30 * DAY;

/**
 * How a browser gets in without ever holding CODEX_AUTH_TOKEN. A session is a bearer token and no cookie, because
 * a browser would send a cookie to every other port of this machine too.
 */
@Injectable()
export class Sessions {
  /** The expiry of each unused link, by the hash of its code. */
  private readonly links = new Map<string, number>();

  constructor(private readonly config: GatewayConfig) {}

  /** The code goes in the fragment, which browsers send to no server, so it reaches no proxy's log. */
  mintLink(port: number): string {
    const { PUBLIC_BASE_URL, HOST } = this.config.env;
    for (const [hash, expiry] of this.links) if (expiry <= Date.now()) this.links.delete(hash);
    const code = randomBytes(18).toString('base64url');
    this.links.set(sha256(code), Date.now() + LINK_MINUTES * MINUTE);
    return `${PUBLIC_BASE_URL ?? localUrlOf(HOST, port)}/#sign-in=${code}`;
  }

  /** Returns the session's token. */
  signIn(secret: string): string {
    const isFreshLink = Date.now() < (this.links.get(sha256(secret)) ?? 0);
    this.links.delete(sha256(secret));
    if (!isFreshLink && !isSameSecret(secret, this.config.token))
      throw new GatewayError('UNAUTHORIZED', 'That link has been used or has expired, or that token is wrong');
    return this.tokenUntil((Date.now() + SESSION_LIFETIME).toString(36));
  }

  accepts(token: string): boolean {
    const [expiry = ''] = token.split('.');
    return isSameSecret(token, this.tokenUntil(expiry)) && Date.now() < parseInt(expiry, 36);
  }

  private tokenUntil(expiry: string): string {
    return `${expiry}.${createHmac('sha256', this.config.token).update(`session:${expiry}`).digest('base64url')}`;
  }
}
