import { sumOf } from '@codex-fleet/util/collections';
import type { Transaction } from '../../../platform/database/transaction';
import {
  type Amount,
  MIB,
  refusalOfGrowth,
  type StorageLimit,
  type StorageLimitReached,
} from '../../hosts/storage-limit';
import type { StoredMemory } from './memory.entity';

const LIMIT: StorageLimit = {
  things: 'memories',
  count: 5000,
  bytes: 16 * MIB,
  remedy: 'Delete or shorten some that are no longer needed',
};

const HELD = `
  SELECT COUNT(*) AS count,
    COALESCE(SUM(OCTET_LENGTH(content) + COALESCE(OCTET_LENGTH(metadata), 0) + OCTET_LENGTH(tags)), 0) AS bytes
  FROM memories WHERE host_id = ?`;

type Texts = Pick<StoredMemory, 'content' | 'metadata' | 'tags'>;

const bytesOf = ({ content, metadata, tags }: Texts): number =>
  sumOf([content, metadata ?? '', tags], (text) => Buffer.byteLength(text));

/** The caller holds the `memories` lock. */
export async function refusalOfMemory(
  tx: Transaction,
  hostId: number,
  replaced: Texts | null,
  memory: Texts,
): Promise<StorageLimitReached | undefined> {
  const added = { count: replaced ? 0 : 1, bytes: bytesOf(memory) - (replaced ? bytesOf(replaced) : 0) };
  if (replaced && added.bytes <= 0) return undefined;
  const [held] = await tx.manager.query<[Amount]>(HELD, [hostId]);
  return refusalOfGrowth(LIMIT, held, added);
}
