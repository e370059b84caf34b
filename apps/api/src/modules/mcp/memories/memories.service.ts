import { ApiError } from '@codex-fleet/backend/api-error';
import type { DeleteMemoryResponse, RetrieveMemoryResponse, StoreMemoryResponse } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { AuditService } from '../../../platform/audit/audit.service';
import { Database } from '../../../platform/database/database';
import { StorageLimitReached } from '../../hosts/storage-limit';
import type { StoreMemoryDto } from './memories.dto';
import { columnsOf, keyOf } from './memory-columns';
import { refusalOfMemory } from './memory-limit';
import { toMemory } from './memory-view';
import { MemoryEntity, type StoredMemory } from './memory.entity';

/** A host's memories. Every look-up takes the host's id, so none can stray to another host's. */
@Injectable()
export class MemoriesService {
  constructor(
    private readonly database: Database,
    private readonly audit: AuditService,
  ) {}

  /** Replaces the whole memory, its tags and metadata too. */
  async store(
    hostId: number,
    { id = randomUUID(), content, metadata, tags }: StoreMemoryDto,
  ): Promise<StoreMemoryResponse> {
    const fields = columnsOf(content, metadata, tags);

    const outcome = await this.database.write<StoreMemoryResponse | StorageLimitReached>(async (tx) => {
      await tx.lock('memories');
      const existing: StoredMemory | null = await tx.manager.findOneBy(MemoryEntity, keyOf(hostId, id));
      const refusal = await refusalOfMemory(tx, hostId, existing, fields);
      if (refusal) return refusal;

      const isSame =
        existing?.content === content && existing.metadata === fields.metadata && existing.tags === fields.tags;
      const status = isSame ? 'unchanged' : existing ? 'updated' : 'created';
      this.audit.record(tx, 'memory.store', hostId, { id, status });
      if (isSame) return { status, id, memory: toMemory(existing) };

      const changes = { ...fields, updatedAt: Date.now() };
      if (existing) {
        await tx.manager.update(MemoryEntity, existing.id, changes);
        return { status, id, memory: toMemory({ ...existing, ...changes }) };
      }
      const row = {
        ...keyOf(hostId, id),
        name: id,
        parkedFor: null,
        parkedAt: null,
        ...changes,
        createdAt: changes.updatedAt,
      };
      return { status, id, memory: toMemory({ ...row, id: await tx.insert(MemoryEntity, row) }) };
    });
    if (outcome instanceof StorageLimitReached) throw outcome;
    return outcome;
  }

  async retrieve(hostId: number, id: string): Promise<RetrieveMemoryResponse> {
    const found = await this.database.reader.findOneBy(MemoryEntity, keyOf(hostId, id));
    return { status: found ? 'found' : 'missing', id, memory: found && toMemory(found) };
  }

  remove(hostId: number, id: string): Promise<DeleteMemoryResponse> {
    return this.database.write(async (tx) => {
      const { affected } = await tx.manager.delete(MemoryEntity, keyOf(hostId, id));
      if (affected) this.audit.record(tx, 'memory.delete', hostId, { id });
      return { status: affected ? 'deleted' : 'missing', id };
    });
  }

  async removeAsAdmin(recordId: number): Promise<void> {
    const memory = await this.database.reader.findOneBy(MemoryEntity, { id: recordId });
    if (!memory) throw new ApiError(404, 'Memory not found');
    await this.database.write(async (tx) => {
      await tx.manager.delete(MemoryEntity, recordId);
      this.audit.record(tx, 'admin.memory.delete', memory.hostId, { id: memory.name });
    });
  }
}
