import { MINUTE, SECOND } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import type { ThrottlerStorage } from '@nestjs/throttler';

const MAX_KEYS = 200_000;

export type WindowCount = Awaited<ReturnType<ThrottlerStorage['increment']>>;

export function windowCountOf(totalHits: number, limit: number, millisLeft: number): WindowCount {
  // The steady clock has fractions, so a whole block may come out a hair too long.
  const seconds = Math.ceil(Math.round(millisLeft) / SECOND);
  return { totalHits, timeToExpire: seconds, isBlocked: totalHits > limit, timeToBlockExpire: seconds };
}

interface Counter {
  hits: number;
  /** By the steady clock, so that setting the time neither ends a block nor makes it last. */
  endsAt: number;
}

/** Fixed windows. The throttler's own storage keeps a timer for every hit, and slows down as they pile up. */
@Injectable()
export class WindowCounters implements ThrottlerStorage {
  private readonly counters = new Map<string, Counter>();

  /** Passing the limit blocks the key for `blockMs` from then, or with 0 until its window ends. */
  increment(key: string, windowMs: number, limit: number, blockMs: number): Promise<WindowCount> {
    const now = performance.now();
    const counter = this.live(key, now) ?? this.open(key, now + windowMs);
    if (++counter.hits === limit + 1 && blockMs > 0) counter.endsAt = now + blockMs;
    return Promise.resolve(windowCountOf(counter.hits, limit, counter.endsAt - now));
  }

  hitsOf(key: string): number {
    return this.live(key, performance.now())?.hits ?? 0;
  }

  @Interval(MINUTE)
  sweep(): void {
    const now = performance.now();
    for (const [key, { endsAt }] of this.counters) if (endsAt <= now) this.counters.delete(key);
  }

  private live(key: string, now: number): Counter | undefined {
    const counter = this.counters.get(key);
    return counter && counter.endsAt > now ? counter : undefined;
  }

  private open(key: string, endsAt: number): Counter {
    // Forgetting is better than growing without bound under a flood from many addresses.
    if (this.counters.size >= MAX_KEYS) this.counters.clear();
    const counter = { hits: 0, endsAt };
    this.counters.set(key, counter);
    return counter;
  }
}
