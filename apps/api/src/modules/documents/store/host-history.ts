import { chunksOf, sumOf } from '@codex-fleet/util/collections';
import { ROWS_PER_STATEMENT, type Transaction } from '../../../platform/database/transaction';
import { MIB } from '../../hosts/storage-limit';
import { PastVersion, type Revision } from './document.entities';

const VERSIONS_PER_COMMAND = 50;
const BYTES_PER_HOST = 64 * MIB;

interface Version {
  id: number;
  path: string;
  bytes: number;
}

const VERSIONS_BY_HOST = `
  SELECT id, path, size_bytes AS bytes FROM document_versions WHERE kind = 'slash' AND source_host_id = ? ORDER BY id`;
const CURRENT_BY_HOST = "SELECT path FROM documents WHERE kind = 'slash' AND source_host_id = ?";

/**
 * Makes room for the version that a host has just saved by dropping its own oldest, and resolves to how many went.
 * A history that was over a limit before gives up only that much room, so one save never empties it.
 */
export async function trimHostHistory({ manager }: Transaction, hostId: number, saved: Revision): Promise<number> {
  const versions = await manager.query<Version[]>(VERSIONS_BY_HOST, [hostId]);
  const ofCommand = versions.filter(({ path }) => path === saved.path);
  const dropped = new Set(ofCommand.length > VERSIONS_PER_COMMAND ? ofCommand.slice(0, 1) : []);

  const bytesOf = (some: Version[]) => sumOf(some, ({ bytes }) => bytes);
  let excess = Math.min(bytesOf(versions) - BYTES_PER_HOST, saved.sizeBytes) - bytesOf([...dropped]);
  if (excess > 0) {
    const newest = new Map(versions.map((version) => [version.path, version]));
    const commands = await manager.query<{ path: string }[]>(CURRENT_BY_HOST, [hostId]);
    const current = new Set(commands.map(({ path }) => newest.get(path)));
    for (const version of versions.filter((each) => !current.has(each) && !dropped.has(each))) {
      if (excess <= 0) break;
      dropped.add(version);
      excess -= version.bytes;
    }
  }

  const ids = [...dropped].map(({ id }) => id);
  for (const chunk of chunksOf(ids, ROWS_PER_STATEMENT)) await manager.delete(PastVersion, chunk);
  return ids.length;
}
