import type { Transaction } from '../../../platform/database/transaction';
import {
  type Amount,
  MIB,
  refusalOfGrowth,
  type StorageLimit,
  type StorageLimitReached,
} from '../../hosts/storage-limit';
import type { Revision } from './document.entities';

const LIMIT: StorageLimit = {
  things: 'slash commands',
  count: 500,
  bytes: 16 * MIB,
  remedy: 'Ask an admin to retire some of them',
};

const HELD = `
  SELECT COUNT(*) AS count, COALESCE(SUM(size_bytes), 0) AS bytes
  FROM documents WHERE kind = 'slash' AND source_host_id = ? AND NOT retired`;

/** A command counts for the host that saved it last, until it is retired. The caller holds the `documents` lock. */
export async function refusalOfCommand(
  tx: Transaction,
  hostId: number,
  current: Revision | null,
  prompt: string,
): Promise<StorageLimitReached | undefined> {
  const isOwn = current?.sourceHostId === hostId && !current.retired;
  const added = { count: isOwn ? 0 : 1, bytes: Buffer.byteLength(prompt) - (isOwn ? current.sizeBytes : 0) };
  const [held] = await tx.manager.query<[Amount]>(HELD, [hostId]);
  return refusalOfGrowth(LIMIT, held, added);
}
