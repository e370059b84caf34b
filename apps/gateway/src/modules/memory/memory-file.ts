import { writePrivately } from '@codex-fleet/host';
import { decodeText, encodeLike } from '@codex-fleet/util/decode-text';
import { Injectable } from '@nestjs/common';
import { EventEmitter } from 'node:events';
import { chmodSync, existsSync, lstatSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Workspace } from '../../platform/config/workspace';
import { GatewayError } from '../../platform/http/gateway-error';
import { factsIn, withFact, withoutFact } from './memory-text';

const MAX_KIB = 256;

const tooLarge = (path: string) => new GatewayError('TOO_LARGE', `${path} can be at most ${MAX_KIB} KiB`);

/** A project's `.codex/memory.md`, whose bullet points are added to messages. */
@Injectable()
export class MemoryFile extends EventEmitter<{ changed: [] }> {
  constructor(private readonly workspace: Workspace) {
    super();
  }

  facts(cwd: string | undefined): string[] {
    return factsIn(this.read(this.pathIn(cwd)).text);
  }

  add(cwd: string | undefined, fact: string): string[] {
    return this.edit(cwd, (text) => withFact(text, fact));
  }

  remove(cwd: string | undefined, fact: string): string[] {
    return this.edit(cwd, (text) => withoutFact(text, fact));
  }

  private edit(cwd: string | undefined, change: (text: string) => string): string[] {
    const path = this.pathIn(cwd);
    const { text, bytes, mode } = this.read(path);
    const changed = change(text);
    if (changed !== text) {
      const content = encodeLike(bytes, changed);
      if (content.length > MAX_KIB * 1024) throw tooLarge(path);
      writePrivately(path, content);
      if (mode) chmodSync(path, mode);
      this.emit('changed');
    }
    return factsIn(changed);
  }

  /** A project may come from anywhere, and with it a link to one of the user's other files. */
  private pathIn(cwd: string | undefined): string {
    const path = join(this.workspace.require(cwd), '.codex', 'memory.md');
    for (const each of [dirname(path), path]) {
      const isThere =
        existsSync(dirname(each)) &&
        statSync(dirname(each)).isDirectory() &&
        lstatSync(each, { throwIfNoEntry: false });
      if (isThere && !this.workspace.holds(each))
        throw new GatewayError('OUTSIDE_WORKSPACE', `${each} leads out of the workspace`);
    }
    return path;
  }

  private read(path: string): { text: string; bytes: Buffer; mode?: number } {
    if (!existsSync(path)) return { text: '', bytes: Buffer.alloc(0) };
    const stats = statSync(path);
    if (!stats.isFile()) throw new GatewayError('CONFLICT', `${path} is not a file`);
    if (stats.size > MAX_KIB * 1024) throw tooLarge(path);
    const bytes = readFileSync(path);
    try {
      return { text: decodeText(bytes), bytes, mode: stats.mode };
    } catch {
      throw new GatewayError('CONFLICT', `${path} is neither UTF-8 nor UTF-16. Save it as UTF-8.`);
    }
  }
}
