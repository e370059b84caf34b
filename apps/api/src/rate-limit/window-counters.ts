import { MINUTE, SECOND } from '@codex-fleet/service/time';
import { Injectable } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import type { ThrottlerStorage } from '@nestjs/throttler';

const MAX_KEYS = 200_000;

export type Tally = Awaited<ReturnType<ThrottlerStorage['increment']>>;

interface Counter {
  hits: number;
  endsAt: number;
  blocked: boolean;
}

/** Fixed windows. The throttler's own storage keeps a timer for every hit, and slows down as they pile up. */
@Injectable()
export class WindowCounters implements ThrottlerStorage {
  private readonly counters = new Map<string, Counter>();

  /** Passing the limit blocks the key for `blockMs` from then, or with 0 until its window ends. */
  increment(key: string, windowMs: number, limit: number, blockMs: number): Promise<Tally> {
    const now = Date.now();
    const counter = this.live(key, now) ?? this.open(key, now + windowMs);
    if (++counter.hits > limit && !counter.blocked) {
      counter.blocked = true;
      if (blockMs > 0) counter.endsAt = now + blockMs;
    }
    const seconds = Math.ceil((counter.endsAt - now) / SECOND);
    return Promise.resolve({
      totalHits: counter.hits,
      timeToExpire: seconds,
      isBlocked: counter.blocked,
      timeToBlockExpire: seconds,
    });
  }

  isBlocked(key: string): boolean {
    return this.live(key, Date.now())?.blocked ?? false;
  }

  @Interval(MINUTE)
  sweep(): void {
    const now = Date.now();
    for (const [key, { endsAt }] of this.counters) if (endsAt <= now) this.counters.delete(key);
  }

  private live(key: string, now: number): Counter | undefined {
    const counter = this.counters.get(key);
    return counter && counter.endsAt > now ? counter : undefined;
  }

  private open(key: string, endsAt: number): Counter {
    // Forgetting is better than growing without bound under a flood from many addresses.
    if (this.counters.size >= MAX_KEYS) this.counters.clear();
    const counter = { hits: 0, endsAt, blocked: false };
    this.counters.set(key, counter);
    return counter;
  }
}
