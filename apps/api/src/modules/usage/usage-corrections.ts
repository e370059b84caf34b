import { type RecordedUsage, totalOf } from '@codex-fleet/contracts';
import { chunksOf, recordOf, sumOf } from '@codex-fleet/util/collections';
import { SECOND, utcDay } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { Between, In, IsNull } from 'typeorm';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/transaction';
import type { Host } from '../hosts/host.entity';
import type { PriceBook } from '../pricing/price-book';
import { PricingService } from '../pricing/pricing.service';
import { spenderIdOf } from './spenders';
import { countsOrZero, negated, splitCost, sumsOf, TOKEN_KINDS } from './sums';
import type { ReportedEntry } from './usage-report';
import { UsageTotalsService } from './usage-totals.service';
import { UsageEntry, UsageIngest, UsageReceipt } from './usage.entities';

/** Taken by whatever changes the cost of a stored entry. */
export const REPRICING_LOCK = 'repricing';
/** Each may hold a thousand entries. */
const INGESTS_PER_WRITE = 25;

/** An entry as its ingest's payload has it, where a null is left out. */
type Listed = Partial<RecordedUsage>;

const listIn = ({ payload }: UsageIngest): Listed[] => (JSON.parse(payload) as { usages: Listed[] }).usages;

const bringsNews = (again: ReportedEntry | undefined, listed: Listed): again is ReportedEntry =>
  again !== undefined && Boolean((again.model && !listed.model) || (again.serviceTier && !listed.service_tier));

/** Gives a stored entry the model or the tier that it lacked, when its host sends it again with one. */
@Injectable()
export class UsageCorrections {
  constructor(
    private readonly database: Database,
    private readonly pricing: PricingService,
    private readonly totals: UsageTotalsService,
    private readonly audit: AuditService,
  ) {}

  /** Resolves to how many were corrected. */
  async apply(host: Host, duplicates: ReportedEntry[]): Promise<number> {
    const byId = new Map(
      duplicates.filter(({ model, serviceTier }) => model ?? serviceTier).map((entry) => [entry.id, entry]),
    );
    if (byId.size === 0) return 0;
    const { reader } = this.database;
    const receipts = await reader.findBy(UsageReceipt, { id: In([...byId.keys()]) });
    const isNews = (listed: Listed) => bringsNews(byId.get(listed.id ?? null), listed);

    let count = 0;
    for (const ids of chunksOf([...new Set(receipts.flatMap(({ ingestId }) => ingestId ?? []))], INGESTS_PER_WRITE)) {
      const own = { id: In(ids), hostId: host.id };
      // Nearly every duplicate brings nothing, and that needs no write.
      if (!(await reader.findBy(UsageIngest, own)).some((ingest) => listIn(ingest).some(isNews))) continue;
      const prices = await this.pricing.book();
      const days = await this.database.write(async (tx) => {
        await tx.lock(REPRICING_LOCK);
        const corrected: UsageEntry[] = [];
        for (const ingest of await tx.manager.findBy(UsageIngest, own))
          corrected.push(...(await this.correctIngest(tx, ingest, byId, prices)));
        if (corrected.length > 0)
          this.audit.record(tx, 'token.usage_corrected', host.id, { entries: corrected.length });
        return corrected.map(({ occurredAt }) => utcDay(occurredAt));
      });
      await this.totals.dropEmptyDays(spenderIdOf(host), [...new Set(days)]);
      count += days.length;
    }
    return count;
  }

  /** Resolves to the entries as they now are. The payload is corrected too, which is why it happens once. */
  private async correctIngest(
    tx: Transaction,
    ingest: UsageIngest,
    byId: Map<string | null, ReportedEntry>,
    prices: PriceBook,
  ): Promise<UsageEntry[]> {
    const usages = listIn(ingest);
    const changes: [was: UsageEntry, is: UsageEntry][] = [];
    for (const listed of usages) {
      const again = byId.get(listed.id ?? null);
      if (!bringsNews(again, listed)) continue;
      const entry = await this.entryOf(tx, ingest, listed);
      if (!entry) continue;
      listed.model ??= again.model ?? undefined;
      listed.service_tier ??= again.serviceTier ?? undefined;
      changes.push([entry, await this.reprice(tx, entry, listed, prices)]);
    }
    if (changes.length === 0) return [];

    const cost = (ingest.cost ?? 0) + sumOf(changes, ([was, is]) => (is.cost ?? 0) - (was.cost ?? 0));
    const isUnpriced = cost === 0 && changes.some(([, is]) => is.cost === null);
    await tx.manager.update(UsageIngest, ingest.id, {
      payload: JSON.stringify({ usages }),
      cost: isUnpriced ? null : cost,
    });
    return changes.map(([, is]) => is);
  }

  /** An entry does not keep its id. Any that is alike in all else will do. */
  private entryOf({ manager }: Transaction, { id: ingestId }: UsageIngest, listed: Listed): Promise<UsageEntry | null> {
    const second = Date.parse(listed.occurred_at ?? '');
    return manager.findOneBy(UsageEntry, {
      ingestId,
      occurredAt: Between(second, second + SECOND - 1),
      model: listed.model ?? IsNull(),
      serviceTier: listed.service_tier ?? IsNull(),
      threadId: listed.thread_id ?? IsNull(),
      ...recordOf(TOKEN_KINDS, (kind) => listed[kind] ?? IsNull()),
    });
  }

  private async reprice(tx: Transaction, entry: UsageEntry, listed: Listed, prices: PriceBook): Promise<UsageEntry> {
    const costOf = ({ model, serviceTier }: Pick<UsageEntry, 'model' | 'serviceTier'>) =>
      prices.costOf(model, countsOrZero(entry), serviceTier);
    const labels = { model: listed.model ?? null, serviceTier: listed.service_tier ?? null };
    const [before, after] = [costOf(entry), costOf(labels)];
    // The price may have changed since, and what leaves the totals must be exactly what entered them.
    const counted =
      entry.cost === null
        ? undefined
        : before && totalOf(before) === entry.cost
          ? before
          : splitCost(entry.cost, entry);
    const changes = { ...labels, cost: after ? totalOf(after) : null };
    await tx.manager.update(UsageEntry, entry.id, changes);
    const corrected = Object.assign(new UsageEntry(), entry, changes);
    this.totals.add(tx, entry, negated(sumsOf(entry, counted)));
    this.totals.add(tx, corrected, sumsOf(entry, after));
    return corrected;
  }
}
