import type { Memory } from '@codex-fleet/contracts';
import { wireTime } from '@codex-fleet/util/time';
import type { StoredMemory } from './memory.entity';

export const toMemory = (memory: StoredMemory, score: number | null = null): Memory => ({
  id: memory.name,
  host_id: memory.hostId,
  host: null,
  content: memory.content,
  metadata: JSON.parse(memory.metadata ?? 'null') as Memory['metadata'],
  tags: JSON.parse(memory.tags) as string[],
  created_at: wireTime(memory.createdAt),
  updated_at: wireTime(memory.updatedAt),
  score,
});
