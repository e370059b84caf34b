import type { AttachmentResponse } from '@codex-fleet/contracts/gateway';
import { namesIn } from '@codex-fleet/host';
import { DAY, HOUR } from '@codex-fleet/service/time';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdir, open, rename, rm, stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { GatewayConfig } from '../config/gateway-config';
import { GatewayError, invalid } from '../http/gateway-error';
import { UUID } from '../http/inputs';
import { isImage, safeFileName, SIGNATURE_BYTES } from './file-kinds';

const MIB = 1024 * 1024;

/** A folder for each attachment, which holds the one file under its own name, since the model sees that name. */
@Injectable()
export class AttachmentStore implements OnModuleInit {
  private readonly folder: string;
  private bytesStored = 0;

  constructor(private readonly config: GatewayConfig) {
    this.folder = config.statePath('attachments');
  }

  async onModuleInit(): Promise<void> {
    await this.sweep();
  }

  /** Nothing is left behind if the stream fails. */
  async save(name: string, content: Readable): Promise<AttachmentResponse> {
    const { ATTACHMENT_STORAGE_MIB: room } = this.config.env;
    if (this.bytesStored >= room * MIB && (await this.sweep()) >= room * MIB)
      throw new GatewayError('STORAGE_FULL', `Attachments take up all of ATTACHMENT_STORAGE_MIB (${room})`);
    const [attachment_id, filename] = [randomUUID(), safeFileName(name)];
    const draft = join(this.folder, `${attachment_id}.part`);
    try {
      await mkdir(draft, { recursive: true, mode: 0o700 });
      const file = createWriteStream(join(draft, filename), { mode: 0o600, flush: true });
      await pipeline(content, file);
      await rename(draft, join(this.folder, attachment_id));
      this.bytesStored += file.bytesWritten;
      return { attachment_id, filename, size: file.bytesWritten };
    } catch (error) {
      await rm(draft, { recursive: true, force: true });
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
    await utimes(path, new Date(), new Date());
    const file = await open(path);
    const { buffer } = await file.read({ buffer: Buffer.alloc(SIGNATURE_BYTES) }).finally(() => file.close());
    return { path, isImage: isImage(buffer) };
  }

  async remove(id: string): Promise<void> {
    this.bytesStored -= (await stat(this.find(id).path)).size;
    await rm(join(this.folder, id), { recursive: true, force: true });
  }

  /** Removes the old ones, and what a crash left. Resolves to the size of the rest. */
  @Interval(HOUR)
  async sweep(): Promise<number> {
    const cutOff = Date.now() - this.config.env.ATTACHMENT_RETENTION_DAYS * DAY;
    let bytes = 0;
    for (const name of namesIn(this.folder).filter((each) => UUID.test(each.replace(/\.part$/, '')))) {
      const folder = join(this.folder, name);
      const stats = await stat(join(folder, namesIn(folder)[0] ?? '')).catch(() => undefined);
      if (stats && stats.mtimeMs < cutOff) await rm(folder, { recursive: true, force: true });
      else bytes += stats?.size ?? 0;
    }
    return (this.bytesStored = bytes);
  }
}
