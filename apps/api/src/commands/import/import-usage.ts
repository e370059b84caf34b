import { normalizeAddress } from '@codex-fleet/backend/addresses';
import { addToIngestCount } from '../../modules/usage/ingest-count';
import { splitCost, sumOfKnown, sumsOf } from '../../modules/usage/sums';
import { UsageTotalsService } from '../../modules/usage/usage-totals.service';
import { UsageEntry, UsageIngest } from '../../modules/usage/usage.entities';
import { createdAtOf, hostOf, type ImportRun, newPages } from './import-run';
import type { PhpRow } from './php-row';

/** The PHP server forgets whose usage a removed host's was. */
const REMOVED_HOST = { hostId: 0, fqdn: 'removed hosts' };
const NO_INGEST = 0;

function reportedIn(run: ImportRun, row: PhpRow) {
  const [input, output, cost] = [row.number('input_tokens'), row.number('output_tokens'), row.number('cost')];
  return {
    ...(hostOf(run, row) ?? REMOVED_HOST),
    total: row.number('total') ?? sumOfKnown([input, output]),
    input,
    output,
    cached: row.number('cached_tokens'),
    cache_write: null,
    reasoning: row.number('reasoning_tokens'),
    cost: cost === null ? null : Math.round(cost * 1e6),
    createdAt: createdAtOf(run, row),
  };
}

export async function importUsage(run: ImportRun): Promise<void> {
  const { tx, summary } = run;
  const mark = run.marks.token_usage_ingests ?? 0;
  // One shift for all ids, so that entries find their ingest with no table of them in memory.
  const shift = ((await tx.manager.maximum(UsageIngest, 'id')) ?? 0) - mark;
  for await (const page of newPages(run, 'token_usage_ingests')) {
    const ingests = page.map((row) => ({
      ...reportedIn(run, row),
      id: row.id + shift,
      clientIp: normalizeAddress(row.text('client_ip') ?? '') ?? null,
      entries: row.number('entries') ?? 0,
      payload: row.text('payload') ?? '{}',
    }));
    await tx.put(UsageIngest, ingests);
    addToIngestCount(tx, ingests.length);
    summary.count('token_usage_ingests', 'imported', page.length);
  }

  const totals = new UsageTotalsService(run.database);
  for await (const page of newPages(run, 'token_usages')) {
    for (const row of page) {
      const [reported, ingestId] = [reportedIn(run, row), row.number('ingest_id') ?? 0];
      const entry = {
        ...reported,
        ingestId: ingestId > mark ? ingestId + shift : NO_INGEST,
        model: row.text('model', 190)?.trim() || null,
        serviceTier: null,
        threadId: null,
        line: row.text('line'),
        occurredAt: reported.createdAt,
      };
      tx.append(UsageEntry, entry);
      totals.add(tx, entry, sumsOf(entry, entry.cost === null ? undefined : splitCost(entry.cost, entry)));
    }
    summary.count('token_usages', 'imported', page.length);
  }
}
