import type { AttachmentResponse } from '@codex-fleet/contracts/gateway';
import { namesIn } from '@codex-fleet/host';
import { InOrder } from '@codex-fleet/util/in-order';
import { DAY, HOUR } from '@codex-fleet/util/time';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { mkdir, open, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { GatewayConfig } from '../../platform/config/gateway-config';
import { GatewayError, invalid } from '../../platform/http/gateway-error';
import { UUID } from '../../platform/http/inputs';
import { keptSince, touch } from './expiry';
import { isImage, safeFileName, SIGNATURE_BYTES } from './file-kinds';

const MIB = 1024 * 1024;

/** An upload that is under way. */
interface Draft {
  folder: string;
  bytes: number;
}

/** A folder for each attachment, which holds the one file under its own name, since the model sees that name. */
@Injectable()
export class AttachmentStore implements OnModuleInit {
  private readonly folder: string;
  private bytesStored = 0;
  private readonly drafts = new Set<Draft>();
  /** All that changes the count, so that no recount misses a file or sees it twice. */
  private readonly changes = new InOrder();

  constructor(private readonly config: GatewayConfig) {
    this.folder = config.statePath('attachments');
  }

  async onModuleInit(): Promise<void> {
    await this.sweep();
  }

  /** Nothing is left behind if the stream fails, or does not fit. */
  async save(name: string, content: Readable): Promise<AttachmentResponse> {
    const [attachment_id, filename] = [randomUUID(), safeFileName(name)];
    const draft = { folder: join(this.folder, `${attachment_id}.part`), bytes: 0 };
    this.drafts.add(draft);
    try {
      await mkdir(draft.folder, { recursive: true, mode: 0o700 });
      const file = createWriteStream(join(draft.folder, filename), { mode: 0o600, flush: true });
      // First, or the removal of a draft that fails at once could race with its file's creation.
      await once(file, 'open');
      await pipeline(content, (chunks: AsyncIterable<Buffer>) => this.counted(chunks, draft), file);
      await this.changes.run(async () => {
        await rename(draft.folder, join(this.folder, attachment_id));
        this.drafts.delete(draft);
        this.bytesStored += draft.bytes;
      });
      return { attachment_id, filename, size: draft.bytes };
    } catch (error) {
      await this.changes.run(() => this.discard(draft));
      const isFull = (error as NodeJS.ErrnoException).code === 'ENOSPC';
      throw isFull ? new GatewayError('STORAGE_FULL', 'The disk is full') : error;
    }
  }

  find(id: string): { path: string; filename: string } {
    if (!UUID.test(id)) throw invalid('Invalid attachment ID');
    const folder = join(this.folder, id.toLowerCase());
    const [filename] = namesIn(folder);
    if (!filename) throw new GatewayError('NOT_FOUND', `Attachment not found: ${id}`);
    return { path: join(folder, filename), filename };
  }

  /** For a turn. Its age counts from now again. */
  async use(id: string): Promise<{ path: string; isImage: boolean }> {
    const { path } = this.find(id);
    await Promise.all([touch(path), touch(dirname(path))]);
    const file = await open(path);
    const { buffer } = await file.read({ buffer: Buffer.alloc(SIGNATURE_BYTES) }).finally(() => file.close());
    return { path, isImage: isImage(buffer) };
  }

  remove(id: string): Promise<void> {
    return this.changes.run(async () => {
      this.bytesStored -= (await stat(this.find(id).path)).size;
      await rm(join(this.folder, id), { recursive: true, force: true });
    });
  }

  @Interval(HOUR)
  sweep(): Promise<void> {
    return this.changes.run(() => this.removeOld());
  }

  /** Room is claimed piece by piece, because an upload need not say its size, or say it truly. */
  private async *counted(chunks: AsyncIterable<Buffer>, draft: Draft): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      await this.changes.run(() => this.claim(draft, chunk.length));
      yield chunk;
    }
  }

  private async claim(draft: Draft, bytes: number): Promise<void> {
    const { ATTACHMENT_STORAGE_MIB: room } = this.config.env;
    const fits = () => [...this.drafts].reduce((sum, each) => sum + each.bytes, this.bytesStored + bytes) <= room * MIB;
    if (!fits()) await this.removeOld();
    if (!fits()) {
      // Before the next claim, so that uploads which do not fit together are not all refused.
      await this.discard(draft);
      throw new GatewayError('STORAGE_FULL', `Attachments would take up more than ATTACHMENT_STORAGE_MIB (${room})`);
    }
    draft.bytes += bytes;
  }

  private async discard(draft: Draft): Promise<void> {
    this.drafts.delete(draft);
    await rm(draft.folder, { recursive: true, force: true });
  }

  /** Also what a crash left. It counts the rest anew. */
  private async removeOld(): Promise<void> {
    const cutOff = Date.now() - this.config.env.ATTACHMENT_RETENTION_DAYS * DAY;
    let bytes = 0;
    for (const name of namesIn(this.folder).filter((each) => UUID.test(each.replace(/\.part$/, '')))) {
      const folder = join(this.folder, name);
      if ([...this.drafts].some((draft) => draft.folder === folder)) continue;
      const stats = await stat(join(folder, namesIn(folder)[0] ?? '')).catch(() => undefined);
      if (stats && (await keptSince(folder, stats.mtimeMs)) < cutOff)
        await rm(folder, { recursive: true, force: true });
      else bytes += stats?.size ?? 0;
    }
    this.bytesStored = bytes;
  }
}
