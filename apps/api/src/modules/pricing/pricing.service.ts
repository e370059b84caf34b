import { ApiError } from '@codex-fleet/backend/api-error';
import type { ModelPrice, PricesResponse, Rates } from '@codex-fleet/contracts';
import { Cached } from '@codex-fleet/util/cached';
import { DAY, wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../../platform/audit/audit.service';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/transaction';
import type { Job } from '../../platform/jobs/job';
import { JobsService } from '../../platform/jobs/jobs.service';
import { OutsideError } from '../../platform/outside/outside-error';
import { type SettingKey, SettingsService } from '../../platform/settings/settings.service';
import { withUsualFactors } from './built-in-prices';
import { PriceBook } from './price-book';
import { PriceChange } from './price-change.entity';
import { PriceFeedClient } from './price-feed-client';

const FEED: SettingKey<Omit<PricesResponse['feed'], 'configured'>> = {
  name: 'price_feed',
  fallback: { fetched_at: null, error: null },
};

@Injectable()
export class PricingService {
  /** Awaited after prices have changed. */
  readonly onChanged: (() => Promise<unknown>)[] = [];
  private readonly feedJob: Job | undefined;
  private loaded?: { changes: number; book: PriceBook };

  // Changes are only ever added, so their number tells whether the book must be read again.
  private readonly current = new Cached(500, async () => {
    if (this.loaded?.changes !== (await this.database.reader.count(PriceChange))) {
      const changes = await this.database.reader.find(PriceChange, { order: { id: 'ASC' } });
      this.loaded = { changes: changes.length, book: new PriceBook(this.config.env, changes) };
    }
    return this.loaded.book;
  });

  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly settings: SettingsService,
    private readonly client: PriceFeedClient,
    private readonly audit: AuditService,
    jobs: JobsService,
  ) {
    const url = config.env.PRICING_URL;
    this.feedJob = url
      ? jobs.define({ name: 'price feed', interval: DAY, run: (stopping) => this.followFeed(url, stopping) })
      : undefined;
  }

  book(): Promise<PriceBook> {
    this.feedJob?.nudge();
    return this.current.get();
  }

  async list(): Promise<PricesResponse> {
    const book = await this.book();
    return {
      currency: book.currency,
      prices: book.list(),
      feed: { configured: this.feedJob !== undefined, ...(await this.settings.get(FEED)) },
    };
  }

  async refreshFeed(): Promise<void> {
    if (!this.feedJob) throw new ApiError(422, 'PRICING_URL is not set');
    await this.feedJob.runNow();
  }

  /** An admin's own rates for a model. Null withdraws them. */
  async setRates(name: string, rates: Rates | null, tierFactors?: Record<string, number>): Promise<void> {
    const model = name.toLowerCase();
    if (!rates && !(await this.book()).lastFrom('admin', model))
      throw new ApiError(404, 'No admin has set a price for that model');
    await this.save('admin', [[model, rates && withUsualFactors(model, rates, { tierFactors })]], (tx) =>
      this.audit.record(tx, rates ? 'admin.price.set' : 'admin.price.delete', null, { model, ...rates }),
    );
  }

  private async followFeed(url: string, signal: AbortSignal): Promise<void> {
    try {
      const book = await this.current.get();
      const prices = await this.client.read(url, book.currency, signal);
      const changed = [...prices].filter(
        ([model, price]) => JSON.stringify(price) !== JSON.stringify(book.lastFrom('feed', model)),
      );
      await this.save('feed', changed, (tx) => {
        this.audit.record(tx, 'pricing.refresh', null, { models: prices.size, changed: changed.length });
        return this.settings.update(tx, FEED, () => ({ fetched_at: wireTime(Date.now()), error: null }));
      });
    } catch (error) {
      if (error instanceof OutsideError && !signal.aborted) {
        await this.database.write((tx) =>
          this.settings.update(tx, FEED, (feed) => ({ ...feed, error: error.message })),
        );
      }
      throw error;
    }
  }

  private async save(
    source: PriceChange['source'],
    prices: [string, ModelPrice | null][],
    alongside: (tx: Transaction) => unknown,
  ): Promise<void> {
    await this.database.write((tx) => {
      for (const [model, price] of prices) tx.append(PriceChange, { source, model, price, createdAt: Date.now() });
      return alongside(tx);
    });
    this.current.forget();
    for (const listener of this.onChanged) await listener();
  }
}
