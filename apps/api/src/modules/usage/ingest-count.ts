import type { EntityManager } from 'typeorm';
import { RowCount } from '../../platform/database/row-count.entity';
import type { Transaction } from '../../platform/database/transaction';

const INGESTS = { name: 'usage_ingests' };

/** Whoever inserts or deletes ingests calls this, in the same transaction. */
export const addToIngestCount = (tx: Transaction, amount: number): void => tx.accumulate(RowCount, INGESTS, { amount });

export const ingestCount = async (manager: EntityManager): Promise<number> =>
  (await manager.findOneBy(RowCount, INGESTS))?.amount ?? 0;
