import { pick } from '@codex-fleet/util/collections';
import { isJsonObject, textOf } from '@codex-fleet/util/json';
import { columnsOf, keyOf } from '../../modules/mcp/memories/memory-columns';
import { MemoryEntity, type StoredMemory } from '../../modules/mcp/memories/memory.entity';
import { importItem } from './import-item';
import { createdAtOf, hostOf, type ImportRun } from './import-run';

const compared = (memory: Pick<StoredMemory, 'content' | 'metadata' | 'tags'>) =>
  pick(memory, ['content', 'metadata', 'tags']);

/** Only one that is marked deleted is removed. The old server also drops those of a host that has moved here. */
export async function importMemories(run: ImportRun): Promise<void> {
  const { tx } = run;
  for await (const row of run.source.rows('mcp_memories')) {
    const [host, name] = [hostOf(run, row), row.text('memory_key', 128)];
    if (!host || !name) continue;
    const [metadata, tags] = [row.json('metadata'), row.json('tags')];
    const columns = columnsOf(
      row.text('content') ?? '',
      isJsonObject(metadata) ? metadata : undefined,
      Array.isArray(tags) ? tags.flatMap((tag) => textOf(tag) ?? []) : [],
    );
    const identity = keyOf(host.hostId, name);
    const found = await tx.manager.findOneBy(MemoryEntity, identity);
    const there = row.text('deleted_at') === null ? compared(columns) : undefined;
    const item = {
      table: 'mcp_memories',
      // By name, because a host that was pruned comes back with another id.
      key: `${host.fqdn.toLowerCase()}/${identity.foldedName}`,
      there,
      here: found ? compared(found) : undefined,
    };
    await importItem(run, item, () => {
      const createdAt = createdAtOf(run, row);
      const changes = { ...columns, updatedAt: row.time('updated_at') ?? createdAt };
      if (!there) return tx.manager.delete(MemoryEntity, identity);
      if (found) return tx.manager.update(MemoryEntity, identity, changes);
      return tx.insert(MemoryEntity, { ...identity, name, parkedFor: null, parkedAt: null, ...changes, createdAt });
    });
  }
}
