import { localUrlOf } from '@codex-fleet/backend/addresses';
import { isSameSecret } from '@codex-fleet/backend/bearer';
import { sha256 } from '@codex-fleet/util/sha256';
import { DAY, isWithinLifetime, MINUTE } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { createHmac, randomBytes } from 'node:crypto';
import { GatewayConfig } from '../config/gateway-config';
import { GatewayError } from '../http/gateway-error';

export const LINK_MINUTES = 15;
const LINK_LIFETIME = LINK_MINUTES * MINUTE;
const SESSION_LIFETIME = 30 * DAY;

interface Link {
  expiresAt: number;
  /** The end of the session that made it, if one did. */
  sessionEndsBy: number | undefined;
}

/**
 * How a browser gets in without ever holding CODEX_AUTH_TOKEN. A session is a bearer token and no cookie, because
 * a browser would send a cookie to every other port of this machine too.
 */
@Injectable()
export class Sessions {
  /** Each unused link, by the hash of its code. */
  private readonly links = new Map<string, Link>();

  constructor(private readonly config: GatewayConfig) {}

  /**
   * The code goes in the fragment, which browsers send to no server, so it reaches no proxy's log.
   * @param askedWith the caller's token. A session hands on only the time that it has left, or it could live for ever.
   */
  mintLink(port: number, askedWith = ''): string {
    const { PUBLIC_BASE_URL, HOST } = this.config.env;
    const code = randomBytes(18).toString('base64url');
    const hash = sha256(code);
    this.links.set(hash, { expiresAt: Date.now() + LINK_LIFETIME, sessionEndsBy: this.expiryOf(askedWith) });
    // A timer does not heed the wall clock, and the date covers a machine that sleeps.
    setTimeout(() => this.links.delete(hash), LINK_LIFETIME).unref();
    return `${PUBLIC_BASE_URL ?? localUrlOf(HOST, port)}/#sign-in=${code}`;
  }

  /** Returns the session's token. */
  signIn(secret: string): string {
    const now = Date.now();
    const link = this.links.get(sha256(secret));
    this.links.delete(sha256(secret));
    const endsAt = Math.min(now + SESSION_LIFETIME, link?.sessionEndsBy ?? Infinity);
    const isFreshLink = link && isWithinLifetime(link.expiresAt, LINK_LIFETIME, now) && now < endsAt;
    if (!isFreshLink && !isSameSecret(secret, this.config.token))
      throw new GatewayError('UNAUTHORIZED', 'That link has been used or has expired, or that token is wrong');
    return this.tokenUntil(endsAt.toString(36));
  }

  accepts(token: string): boolean {
    return isWithinLifetime(this.expiryOf(token) ?? 0, SESSION_LIFETIME, Date.now());
  }

  /** Undefined for anything but a session's token. */
  private expiryOf(token: string): number | undefined {
    const [expiry = ''] = token.split('.');
    return isSameSecret(token, this.tokenUntil(expiry)) ? parseInt(expiry, 36) : undefined;
  }

  private tokenUntil(expiry: string): string {
    return `${expiry}.${createHmac('sha256', this.config.token).update(`session:${expiry}`).digest('base64url')}`;
  }
}
