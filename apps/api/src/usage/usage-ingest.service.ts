import type { RecordedUsage, UsageRecorded } from '@codex-fleet/contracts';
import { wireTime } from '@codex-fleet/service/time';
import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { AuditService } from '../audit/audit.service';
import { recordOf } from '../common/collections';
import { Database } from '../database/database';
import type { Transaction } from '../database/transaction';
import type { Host } from '../hosts/host.entity';
import { type Cost, toMoney, totalOf } from '../pricing/cost';
import { PricingService } from '../pricing/pricing.service';
import { countsOf, countsOrZero, sumOfKnown, sumsOf, TOKEN_KINDS } from './sums';
import type { ReportedEntry } from './usage-report';
import { UsageTotalsService } from './usage-totals.service';
import { UsageEntry, UsageIngest, UsageReceipt } from './usage.entities';

interface PricedEntry extends ReportedEntry {
  costs: Cost | undefined;
  cost: number | null;
}

const describe = (entry: PricedEntry) => ({
  id: entry.id,
  occurred_at: wireTime(entry.occurredAt),
  line: entry.line,
  ...countsOf(entry),
  model: entry.model,
  service_tier: entry.serviceTier,
  thread_id: entry.threadId,
});

@Injectable()
export class UsageIngestService {
  constructor(
    private readonly database: Database,
    private readonly pricing: PricingService,
    private readonly totals: UsageTotalsService,
    private readonly audit: AuditService,
  ) {}

  async record(host: Host, clientIp: string | undefined, reported: ReportedEntry[]): Promise<UsageRecorded> {
    const now = Date.now();
    const prices = await this.pricing.book();
    const entries = reported.map((entry): PricedEntry => {
      const costs = prices.costOf(entry.model, countsOrZero(entry), entry.serviceTier);
      return { ...entry, costs, cost: costs ? totalOf(costs) : null };
    });

    const { counted, ingestId } = await this.database.write(async (tx) => {
      const unseen = await this.claimUnseen(tx, entries);
      return {
        counted: new Set(unseen),
        ingestId: unseen.length > 0 ? await this.store(tx, host, clientIp, unseen, now) : null,
      };
    });

    const usages = entries.map((entry): RecordedUsage => {
      const duplicate = !counted.has(entry);
      return { ...describe(entry), duplicate, recorded_at: wireTime(now), cost: duplicate ? 0 : toMoney(entry.cost) };
    });
    return {
      host_id: host.id,
      recorded: counted.size,
      duplicates: entries.length - counted.size,
      ingest_id: ingestId,
      cost: counted.size > 0 ? toMoney(sumOfKnown([...counted].map((entry) => entry.cost))) : 0,
      usages,
    };
  }

  /** If another server claims an id meanwhile, the insert fails, and the write runs again and finds it. */
  private async claimUnseen({ manager }: Transaction, entries: PricedEntry[]): Promise<PricedEntry[]> {
    const ids = entries.flatMap(({ id }) => id ?? []);
    if (ids.length === 0) return entries;

    const unclaimed = new Set(ids);
    for (const { id } of await manager.findBy(UsageReceipt, { id: In(ids) })) unclaimed.delete(id);
    if (unclaimed.size > 0)
      await manager.insert(
        UsageReceipt,
        [...unclaimed].sort().map((id) => ({ id })),
      );
    return entries.filter(({ id }) => id === null || unclaimed.delete(id));
  }

  private async store(
    tx: Transaction,
    host: Host,
    clientIp: string | undefined,
    entries: PricedEntry[],
    now: number,
  ): Promise<number> {
    const origin = { hostId: host.id, fqdn: host.fqdn, createdAt: now };
    const ingestId = await tx.insert(UsageIngest, {
      ...origin,
      ...recordOf([...TOKEN_KINDS, 'cost'], (name) => sumOfKnown(entries.map((entry) => entry[name]))),
      clientIp: clientIp ?? null,
      entries: entries.length,
      payload: JSON.stringify({ usages: entries.map(describe) }, (_name, value: unknown) => value ?? undefined),
    });

    for (const entry of entries) {
      const { model, total, cost } = entry;
      const row = { ...entry, ...origin, ingestId };
      tx.append(UsageEntry, row);
      this.totals.add(tx, row, sumsOf(entry, entry.costs));
      this.audit.record(tx, 'token.usage', host.id, { ingest_id: ingestId, model, total, cost: toMoney(cost) });
    }
    return ingestId;
  }
}
