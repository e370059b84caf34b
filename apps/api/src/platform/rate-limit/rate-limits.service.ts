import { ApiError } from '@codex-fleet/backend/api-error';
import { SECOND, wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { normalizeIp } from '@nestjs/throttler';
import { AuditService } from '../audit/audit.service';
import { Config } from '../config/config';
import { Database } from '../database/database';
import { SharedCounters } from './shared-counters';

const MESSAGES = {
  global: 'Rate limit exceeded',
  join: 'Too many machines are joining from this address',
  'auth-fail': 'Too many failed authentication attempts',
};
/** Whole CI systems share one address. */
const JOIN_ALLOWANCES = 10;

type Bucket = keyof typeof MESSAGES;

interface Rule {
  limit: number;
  windowMs: number;
  blockMs: number;
}

interface KeyHolder {
  id: number;
  keyHash: string;
}

/** An IPv6 caller has a whole /64 to choose from, so that counts as one address. */
export const networkOf = (ip: string): string => normalizeIp(ip, 64);

const counterOf = (bucket: Bucket, ip: string, host?: KeyHolder): string =>
  `${bucket} ${networkOf(ip)}${host ? ` ${host.keyHash.slice(0, 16)}` : ''}`;

/** Undefined for a limit that is turned off. */
const ruleOf = (limit: number, windowSeconds: number, blockSeconds = 0): Rule | undefined =>
  limit > 0 && windowSeconds > 0
    ? { limit, windowMs: windowSeconds * SECOND, blockMs: blockSeconds * SECOND }
    : undefined;

/** Each method that counts throws a 429 once the caller is over its limit. */
@Injectable()
export class RateLimitsService {
  private readonly rules: Record<Bucket, Rule | undefined>;

  constructor(
    { env }: Config,
    private readonly database: Database,
    private readonly counters: SharedCounters,
    private readonly audit: AuditService,
  ) {
    this.rules = {
      global: ruleOf(env.RATE_LIMIT_GLOBAL_PER_MINUTE, env.RATE_LIMIT_GLOBAL_WINDOW),
      join: ruleOf(env.RATE_LIMIT_GLOBAL_PER_MINUTE * JOIN_ALLOWANCES, env.RATE_LIMIT_GLOBAL_WINDOW),
      'auth-fail': ruleOf(
        env.RATE_LIMIT_AUTH_FAIL_COUNT,
        env.RATE_LIMIT_AUTH_FAIL_WINDOW,
        env.RATE_LIMIT_AUTH_FAIL_BLOCK,
      ),
    };
  }

  /** A key has an allowance at each address, so that whoever steals one that roams cannot use up its host's. */
  async countForKey(host: KeyHolder, ip: string): Promise<void> {
    const refusal = await this.count('global', ip, host);
    if (refusal) throw refusal;
  }

  /** For a call that shows no right to an allowance of its own. */
  async countForAddress(ip = ''): Promise<void> {
    const refusal = await this.count('global', ip);
    if (refusal) throw refusal;
  }

  async countJoin(ip = ''): Promise<void> {
    const refusal = await this.count('join', ip);
    if (refusal) throw refusal;
  }

  /** The failure counts even when the address is over its allowance, or using that up would make guessing free. */
  async countGuess(ip: string): Promise<void> {
    const [tooMany, blocked] = await Promise.all([this.count('global', ip), this.count('auth-fail', ip)]);
    const refusal = tooMany ?? blocked;
    if (refusal) throw refusal;
  }

  async isBlocked(ip: string): Promise<boolean> {
    const rule = this.rules['auth-fail'];
    return rule !== undefined && (await this.counters.hitsOf(counterOf('auth-fail', ip))) > rule.limit;
  }

  private async count(bucket: Bucket, ip: string, host?: KeyHolder): Promise<ApiError | undefined> {
    const rule = this.rules[bucket];
    if (!rule) return undefined;
    const { limit, windowMs, blockMs } = rule;
    const windowCount = await this.counters.increment(counterOf(bucket, ip, host), windowMs, limit, blockMs);
    if (!windowCount.isBlocked) return undefined;

    // Only the first refusal is logged, so that a flood of requests is not a flood of writes.
    if (windowCount.totalHits === limit + 1) {
      const details = { bucket, ip, limit };
      await this.database.write((tx) => this.audit.record(tx, 'security.rate_limit', host?.id ?? null, details));
    }
    const seconds = windowCount.timeToBlockExpire;
    const data = { bucket, limit, reset_at: wireTime(Date.now() + seconds * SECOND) };
    return new ApiError(429, MESSAGES[bucket], { data }, { 'Retry-After': String(seconds) });
  }
}
