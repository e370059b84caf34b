import { LOGGER, type Logger } from '@codex-fleet/backend/logger';
import { SECOND } from '@codex-fleet/util/time';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { ThrottlerStorage } from '@nestjs/throttler';
import type { Redis } from 'ioredis';
import { Config } from '../config/config';
import { Installation } from '../settings/installation';
import { redisTlsFor } from './redis-tls';
import { type WindowCount, WindowCounters, windowCountOf } from './window-counters';

const PATIENCE = 500;
/** After a failure no request waits for Redis for this long. */
const REST = 2 * SECOND;

/** As `WindowCounters.increment`, in one step. Redis expires by its wall clock, so an end that is too far off is brought back. */
const INCREMENT = `
local hits = redis.call('INCR', KEYS[1])
if hits == 1 then redis.call('PEXPIRE', KEYS[1], ARGV[1]) end
if hits == ARGV[2] + 1 and tonumber(ARGV[3]) > 0 then redis.call('PEXPIRE', KEYS[1], ARGV[3]) end
local longest = hits > tonumber(ARGV[2]) and tonumber(ARGV[3]) > 0 and ARGV[3] or ARGV[1]
if redis.call('PTTL', KEYS[1]) > tonumber(longest) then redis.call('PEXPIRE', KEYS[1], longest) end
return { hits, redis.call('PTTL', KEYS[1]) }`;

/** Counts across servers through Redis, if there is one. Each server counts for itself too, which holds while Redis is down. */
@Injectable()
export class SharedCounters implements ThrottlerStorage, OnModuleInit, OnModuleDestroy {
  private redis?: Redis;
  /** Set from a failure until the next success. */
  private restUntil?: number;

  constructor(
    private readonly config: Config,
    private readonly installation: Installation,
    private readonly own: WindowCounters,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  async onModuleInit(): Promise<void> {
    const url = this.config.env.REDIS_URL;
    if (!url) return;
    const { Redis } = await import('ioredis');
    this.redis = new Redis(url, {
      tls: redisTlsFor(url),
      keyPrefix: `codex-fleet:${this.installation.id}:`,
      lazyConnect: true,
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      commandTimeout: PATIENCE,
      connectTimeout: 4 * PATIENCE,
    }).on('error', (error) => this.noteFailure(error));
    await this.redis.connect().catch((error: unknown) => this.noteFailure(error));
  }

  onModuleDestroy(): void {
    this.redis?.disconnect();
  }

  async increment(key: string, windowMs: number, limit: number, blockMs: number): Promise<WindowCount> {
    const own = await this.own.increment(key, windowMs, limit, blockMs);
    const shared = await this.ask(
      (redis) => redis.eval(INCREMENT, 1, key, windowMs, limit, blockMs) as Promise<[number, number]>,
    );
    // A Redis that has restarted has forgotten.
    return shared && (shared[0] > limit || !own.isBlocked) ? windowCountOf(shared[0], limit, shared[1]) : own;
  }

  async hitsOf(key: string): Promise<number> {
    return Math.max(this.own.hitsOf(key), Number((await this.ask((redis) => redis.get(key))) ?? 0));
  }

  private async ask<Answer>(command: (redis: Redis) => Promise<Answer>): Promise<Answer | undefined> {
    if (this.redis?.status !== 'ready' || performance.now() < (this.restUntil ?? 0)) return undefined;
    try {
      const answer = await command(this.redis);
      if (this.restUntil !== undefined) this.logger.info('Redis answers again, so rate limits are shared');
      this.restUntil = undefined;
      return answer;
    } catch (error) {
      this.noteFailure(error);
      return undefined;
    }
  }

  private noteFailure(error: unknown): void {
    if (this.restUntil === undefined)
      this.logger.warn({ reason: (error as Error).message }, 'Redis does not answer, so rate limits are per server');
    this.restUntil = performance.now() + REST;
  }
}
