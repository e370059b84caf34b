import { type Cost, totalOf } from '@codex-fleet/contracts';
import { HOUR } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/transaction';
import { JobsService } from '../../platform/jobs/jobs.service';
import { type Expiry, purge } from '../../platform/jobs/purge';
import { RegistrationService } from '../hosts/registration.service';
import { PricingService } from '../pricing/pricing.service';
import { entryPages } from './entry-pages';
import { addToIngestCount } from './ingest-count';
import { countsOrZero, lateCostSums } from './sums';
import { HostDay, HostMonth, HostTotal } from './totals.entities';
import { REPRICING_LOCK } from './usage-corrections';
import { UsageTotalsService } from './usage-totals.service';
import { UsageEntry, UsageIngest } from './usage.entities';

const BATCH = 200;

/** Keeps stored usage right: gives unpriced entries their cost and totals their host's new name, and drops old entries. */
@Injectable()
export class UsageUpkeepService {
  constructor(
    config: Config,
    private readonly database: Database,
    private readonly pricing: PricingService,
    private readonly totals: UsageTotalsService,
    jobs: JobsService,
    registration: RegistrationService,
  ) {
    registration.onRenamed.push(async ({ manager }, { id: hostId, fqdn }) => {
      for (const sums of [HostDay, HostMonth, HostTotal]) await manager.update(sums, { hostId }, { fqdn });
    });
    // The schedule catches prices that come with a new release or new variables.
    const lateCosts = jobs.define({
      name: 'late costs',
      interval: HOUR,
      run: (stopping) => this.priceTheUnpriced(stopping),
    });
    pricing.onChanged.push(() => lateCosts.runNow());
    jobs.defineRetention('usage retention', config.env.USAGE_RETENTION_DAYS, (expiry) => this.dropOld(expiry));
  }

  private async priceTheUnpriced(stopping: AbortSignal): Promise<void> {
    const book = await this.pricing.book();
    for (const model of (await this.totals.unpricedModels()).filter((name) => book.has(name))) {
      const where = { cost: IsNull(), model: model ?? IsNull() };
      for await (const entries of entryPages(this.database, where, BATCH)) {
        stopping.throwIfAborted();
        await this.database.write(async (tx) => {
          await tx.lock(REPRICING_LOCK);
          for (const entry of entries) {
            const cost = book.costOf(model, countsOrZero(entry), entry.serviceTier);
            if (cost) await this.setCost(tx, entry, cost);
          }
        });
      }
    }
  }

  private async setCost(tx: Transaction, entry: UsageEntry, cost: Cost): Promise<void> {
    // Conditional, so that two servers cannot both add the cost to the totals, nor one that a correction has outdated.
    const unchanged = {
      id: entry.id,
      cost: IsNull(),
      model: entry.model ?? IsNull(),
      serviceTier: entry.serviceTier ?? IsNull(),
    };
    const { affected } = await tx.manager.update(UsageEntry, unchanged, { cost: totalOf(cost) });
    if (!affected) return;
    await tx.manager.query('UPDATE usage_ingests SET cost = COALESCE(cost, 0) + ? WHERE id = ?', [
      totalOf(cost),
      entry.ingestId,
    ]);
    this.totals.add(tx, entry, lateCostSums(cost));
  }

  /** Totals and receipts stay for good, so history is whole and a resent entry is still known. */
  private async dropOld(expiry: Expiry): Promise<void> {
    await purge(this.database, { entity: UsageIngest, onDeleted: (tx, count) => addToIngestCount(tx, -count) }, expiry);
    // An unpriced entry waits for its price, however long that takes.
    await purge(this.database, { entity: UsageEntry, onlyIf: 'cost IS NOT NULL' }, expiry);
  }
}
