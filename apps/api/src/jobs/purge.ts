import { DAY } from '@codex-fleet/service/time';
import type { Type } from '@nestjs/common';
import type { Database } from '../database/database';

const BATCH = 1000;

interface Purge {
  /** A table whose ids rise with `created_at`. */
  entity: Type<{ id: number; createdAt: number }>;
  /** 0 keeps everything. */
  keepDays: number;
  /** SQL that a row must also satisfy to go. */
  onlyIf?: string;
}

/** Deletes old rows a little at a time, so that other writes never wait long. */
export async function purge(
  database: Database,
  { entity, keepDays, onlyIf = '1 = 1' }: Purge,
  stopping: AbortSignal,
): Promise<void> {
  const table = database.reader.dataSource.getMetadata(entity).tableName;
  const cutoff = Date.now() - keepDays * DAY;
  let after = 0;
  while (keepDays > 0) {
    stopping.throwIfAborted();
    const rows = await database.reader.query<{ id: number; created_at: number }[]>(
      `SELECT id, created_at FROM ${table} WHERE id > ? ORDER BY id LIMIT ${BATCH}`,
      [after],
    );
    const last = rows.findLast((row) => row.created_at < cutoff);
    if (!last) return;
    const range = [after, last.id, cutoff];
    await database.write(({ manager }) =>
      manager.query(`DELETE FROM ${table} WHERE id > ? AND id <= ? AND created_at < ? AND ${onlyIf}`, range),
    );
    after = last.id;
  }
}
