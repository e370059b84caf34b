import { type IngestRow, toMoney, type UsageRow } from '@codex-fleet/contracts';
import { wireTime } from '@codex-fleet/util/time';
import { countsOf } from './sums';
import type { UsageEntry, UsageIngest } from './usage.entities';

const common = (row: UsageEntry | UsageIngest) => ({
  id: row.id,
  host_id: row.hostId,
  fqdn: row.fqdn,
  ...countsOf(row),
  cost: toMoney(row.cost),
  created_at: wireTime(row.createdAt),
});

export const toUsageRow = (entry: UsageEntry): UsageRow => ({
  ...common(entry),
  ingest_id: entry.ingestId,
  model: entry.model,
  service_tier: entry.serviceTier,
  thread_id: entry.threadId,
  line: entry.line,
  occurred_at: wireTime(entry.occurredAt),
});

export const toIngestRow = (ingest: UsageIngest): IngestRow => ({
  ...common(ingest),
  entries: ingest.entries,
  client_ip: ingest.clientIp,
  payload: ingest.payload,
});
