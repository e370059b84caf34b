import { type Cost, type RecordedUsage, toMoney, totalOf, type UsageRecorded } from '@codex-fleet/contracts';
import { recordOf } from '@codex-fleet/util/collections';
import { wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import type { BulkWork, Transaction } from '../../platform/database/transaction';
import type { Host } from '../hosts/host.entity';
import { PricingService } from '../pricing/pricing.service';
import { addToIngestCount } from './ingest-count';
import { addReceipts, withoutReceipt } from './receipts';
import { type Spender, spenderOf } from './spenders';
import { countsOf, countsOrZero, sumOfKnown, sumsOf, TOKEN_KINDS } from './sums';
import { UsageCorrections } from './usage-corrections';
import { isAnyMissing } from './usage-ids';
import type { ReportedEntry } from './usage-report';
import { UsageTotalsService } from './usage-totals.service';
import { UsageEntry, UsageIngest } from './usage.entities';

interface PricedEntry extends ReportedEntry {
  costs: Cost | undefined;
  cost: number | null;
}

interface Report {
  host: Host;
  spender: Spender;
  clientIp: string | undefined;
  entries: PricedEntry[];
  now: number;
}

interface Stored {
  counted: Set<PricedEntry>;
  ingestId: number | null;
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

const originOf = ({ host, now }: Report) => ({ hostId: host.id, fqdn: host.fqdn, createdAt: now });

const toIngest = (report: Report): Omit<UsageIngest, 'id'> => ({
  clientIp: report.clientIp ?? null,
  ...originOf(report),
  ...recordOf([...TOKEN_KINDS, 'cost'], (name) => sumOfKnown(report.entries.map((entry) => entry[name]))),
  entries: report.entries.length,
  payload: JSON.stringify({ usages: report.entries.map(describe) }, (_name, value: unknown) => value ?? undefined),
});

@Injectable()
export class UsageIngestService {
  /** Called after a report that had something new. */
  readonly onCounted: (() => void)[] = [];

  constructor(
    private readonly database: Database,
    private readonly pricing: PricingService,
    private readonly totals: UsageTotalsService,
    private readonly corrections: UsageCorrections,
    private readonly audit: AuditService,
  ) {}

  async record(
    host: Host,
    clientIp: string | undefined,
    reported: ReportedEntry[],
    earlierIds?: string[],
  ): Promise<UsageRecorded> {
    const usage_missing = await isAnyMissing(this.database.reader, earlierIds);
    const now = Date.now();
    const prices = await this.pricing.book();
    const entries = reported.map((entry): PricedEntry => {
      const costs = prices.costOf(entry.model, countsOrZero(entry), entry.serviceTier);
      return { costs, cost: costs ? totalOf(costs) : null, ...entry };
    });

    const spender = await spenderOf(this.database.reader, host);
    const stored = await this.database.write((tx) => tx.gather(this.store, { host, spender, clientIp, entries, now }));
    const { counted, ingestId } = stored();
    if (counted.size > 0) for (const listener of this.onCounted) listener();
    const corrected = await this.corrections.apply(
      host,
      entries.filter((entry) => !counted.has(entry)),
    );

    const usages = entries.map((entry): RecordedUsage => {
      const duplicate = !counted.has(entry);
      return { duplicate, recorded_at: wireTime(now), cost: duplicate ? 0 : toMoney(entry.cost), ...describe(entry) };
    });
    return {
      host_id: host.id,
      recorded: counted.size,
      duplicates: entries.length - counted.size,
      corrected,
      usage_missing,
      ingest_id: ingestId,
      cost: counted.size > 0 ? toMoney(sumOfKnown([...counted].map((entry) => entry.cost))) : 0,
      usages,
    };
  }

  private readonly store: BulkWork<Report, Stored> = async (tx, reports) => {
    const claimed = await withoutReceipt(
      tx.manager,
      reports.flatMap(({ entries }) => entries.flatMap(({ id }) => id ?? [])),
    );
    // Of entries with one id, in one report or in several, the first counts.
    const unseen = reports.map((report) => ({
      ...report,
      entries: report.entries.filter(({ id }) => id === null || claimed.delete(id)),
    }));
    const fresh = unseen.filter(({ entries }) => entries.length > 0);
    const ids = await tx.insertMany(UsageIngest, fresh.map(toIngest));
    if (ids.length > 0) addToIngestCount(tx, ids.length);
    const idOf = new Map(fresh.map((report, index) => [report, ids[index]]));
    await addReceipts(
      tx,
      fresh.flatMap(({ entries }, index) =>
        entries.flatMap(({ id }) => (id === null ? [] : { id, ingestId: ids[index] ?? null })),
      ),
    );

    return unseen.map((report) => {
      const ingestId = idOf.get(report) ?? null;
      if (ingestId !== null) this.addEntries(tx, report, ingestId);
      return { counted: new Set(report.entries), ingestId };
    });
  };

  private addEntries(tx: Transaction, report: Report, ingestId: number): void {
    for (const entry of report.entries) {
      const { model, total, cached, cost } = entry;
      const row = { ingestId, ...entry, ...report.spender, createdAt: report.now };
      tx.append(UsageEntry, row);
      this.totals.add(tx, row, sumsOf(entry, entry.costs));
      this.audit.record(tx, 'token.usage', report.host.id, {
        ingest_id: ingestId,
        model,
        total,
        cached,
        cost: toMoney(cost),
      });
    }
  }
}
