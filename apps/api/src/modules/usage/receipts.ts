import { chunksOf } from '@codex-fleet/util/collections';
import type { EntityManager } from 'typeorm';
import { placeholdersFor } from '../../platform/database/dialect';
import { type Row, ROWS_PER_STATEMENT, type Transaction } from '../../platform/database/transaction';
import { UsageReceipt } from './usage.entities';

/** Those of these ids that have not been counted. */
export async function withoutReceipt(manager: EntityManager, ids: string[]): Promise<Set<string>> {
  const unknown = new Set(ids);
  for (const chunk of chunksOf([...unknown], ROWS_PER_STATEMENT)) {
    const sql = `SELECT id FROM usage_receipts WHERE id IN (${placeholdersFor(chunk)})`;
    for (const { id } of await manager.query<UsageReceipt[]>(sql, chunk)) unknown.delete(id);
  }
  return unknown;
}

/** If another server has counted one meanwhile, the insert fails, and the write runs again and finds it. */
export function addReceipts(tx: Transaction, receipts: Row<UsageReceipt>[]): Promise<void> {
  // Servers that take row locks in one order do not deadlock on them.
  return tx.put(
    UsageReceipt,
    receipts.toSorted((a, b) => (a.id < b.id ? -1 : 1)),
  );
}
