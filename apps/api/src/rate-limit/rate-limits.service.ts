import { ApiError } from '@codex-fleet/service/api-error';
import { SECOND, wireTime } from '@codex-fleet/service/time';
import { Injectable } from '@nestjs/common';
import { normalizeIp } from '@nestjs/throttler';
import { AuditService } from '../audit/audit.service';
import { Config } from '../config/config';
import { Database } from '../database/database';
import { SharedCounters } from './shared-counters';
import type { Tally } from './window-counters';

const MESSAGES = { global: 'Rate limit exceeded', 'auth-fail': 'Too many failed authentication attempts' };

/** An IPv6 caller has a whole /64 to choose from, so that counts as one address. */
export const bucketKey = (bucket: keyof typeof MESSAGES, ip: string): string => `${bucket} ${normalizeIp(ip, 64)}`;

@Injectable()
export class RateLimitsService {
  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly counters: SharedCounters,
    private readonly audit: AuditService,
  ) {}

  /** Even a valid key is refused from a blocked address, or guessing could simply go on. */
  async refuseIfBlocked(ip: string): Promise<void> {
    const limit = this.config.env.RATE_LIMIT_AUTH_FAIL_COUNT;
    if (limit > 0 && (await this.counters.hitsOf(bucketKey('auth-fail', ip))) > limit) await this.countFailedKey(ip);
  }

  /** Throws a 429 once the address has failed too often. */
  async countFailedKey(ip: string): Promise<void> {
    const {
      RATE_LIMIT_AUTH_FAIL_COUNT: limit,
      RATE_LIMIT_AUTH_FAIL_WINDOW: window,
      RATE_LIMIT_AUTH_FAIL_BLOCK: block,
    } = this.config.env;
    if (limit <= 0 || window <= 0) return;
    const tally = await this.counters.increment(bucketKey('auth-fail', ip), window * SECOND, limit, block * SECOND);
    if (tally.isBlocked) throw await this.refusal('auth-fail', ip, limit, tally);
  }

  async refusal(
    bucket: keyof typeof MESSAGES,
    ip: string,
    limit: number,
    { totalHits, timeToBlockExpire }: Tally,
  ): Promise<ApiError> {
    // Only the first refusal is logged, so that a flood of requests is not a flood of writes.
    if (totalHits === limit + 1) {
      await this.database.write((tx) => this.audit.record(tx, 'security.rate_limit', null, { bucket, ip, limit }));
    }
    const data = { bucket, limit, reset_at: wireTime(Date.now() + timeToBlockExpire * SECOND) };
    return new ApiError(429, MESSAGES[bucket], { data }, { 'Retry-After': String(timeToBlockExpire) });
  }
}
