import type { Type } from '@nestjs/common';
import type { Database } from '../database/database';
import type { Transaction } from '../database/transaction';

const BATCH = 1000;

export interface Expiry {
  /** What was stored before this time goes. */
  cutoff: number;
  stopping: AbortSignal;
}

interface Purge {
  /** A table whose ids rise with `created_at`. */
  entity: Type<{ id: number; createdAt: number }>;
  /** SQL that a row must also satisfy to go. */
  onlyIf?: string;
  onDeleted?: (tx: Transaction, count: number) => void;
}

/** Deletes old rows a little at a time, so that other writes never wait long. */
export async function purge(
  database: Database,
  { entity, onlyIf = '1 = 1', onDeleted }: Purge,
  { cutoff, stopping }: Expiry,
): Promise<void> {
  const table = database.reader.dataSource.getMetadata(entity).tableName;
  let after = 0;
  for (;;) {
    stopping.throwIfAborted();
    const rows = await database.reader.query<{ id: number; created_at: number }[]>(
      `SELECT id, created_at FROM ${table} WHERE id > ? ORDER BY id LIMIT ${BATCH}`,
      [after],
    );
    const last = rows.findLast((row) => row.created_at < cutoff);
    if (!last) return;
    const range = { after, last: last.id, cutoff };
    await database.write(async (tx) => {
      const old = `id > :after AND id <= :last AND created_at < :cutoff AND ${onlyIf}`;
      const { affected } = await tx.manager.createQueryBuilder().delete().from(entity).where(old, range).execute();
      onDeleted?.(tx, affected ?? 0);
    });
    after = last.id;
  }
}
