import { isSameSecret } from '@codex-fleet/backend/bearer';
import { isWithinLifetime, MINUTE } from '@codex-fleet/util/time';
import { randomBytes } from 'node:crypto';
import type { AdminToken } from './admin-token';

export const LINK_MINUTES = 15;

/** `<id>.<expiry>.<signature>`. Making one takes only the admin token: no database and no running server. */
export function createLoginCode(token: AdminToken, now: number): string {
  const claim = `${randomBytes(9).toString('base64url')}.${(now + LINK_MINUTES * MINUTE).toString(36)}`;
  return `${claim}.${token.sign('link', claim)}`;
}

/** The code's id, by which it is spent, if the code is genuine and has not expired. */
export function verifyLoginCode(token: AdminToken, code: string, now: number): string | undefined {
  const [id = '', expiry = ''] = code.split('.');
  const claim = `${id}.${expiry}`;
  const isGenuine = isSameSecret(code, `${claim}.${token.sign('link', claim)}`);
  return isGenuine && isWithinLifetime(parseInt(expiry, 36), LINK_MINUTES * MINUTE, now) ? id : undefined;
}
