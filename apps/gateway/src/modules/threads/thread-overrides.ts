import type { ConfigValues } from '@codex-fleet/contracts/gateway';
import { readIfPresent, writePrivately } from '@codex-fleet/host';
import { parseJsonFile } from '@codex-fleet/util/json';
import { Injectable } from '@nestjs/common';
import { rmSync } from 'node:fs';
import { Codex } from '../../platform/codex/codex';
import { GatewayConfig } from '../../platform/config/gateway-config';
import { withChanges } from './override-params';

/**
 * Each thread's own settings, a file apiece. Codex forgets a thread's sandbox when it resumes or forks it,
 * so a read-only thread would otherwise come back with whatever config.toml allows.
 */
@Injectable()
export class ThreadOverrides {
  /** Settings that hold only for now, and are never written. */
  private readonly temporary = new Map<string, ConfigValues>();

  constructor(
    private readonly config: GatewayConfig,
    codex: Codex,
  ) {
    codex.on('notification', ({ method, params }) => {
      if (method === 'thread/deleted') this.write(params.threadId, {});
    });
  }

  of(threadId: string): ConfigValues {
    return this.temporary.get(threadId) ?? this.lasting(threadId);
  }

  save(threadId: string, values: ConfigValues): void {
    if (this.temporary.has(threadId)) this.temporary.set(threadId, values);
    else this.write(threadId, values);
  }

  lasting(threadId: string): ConfigValues {
    return (parseJsonFile(readIfPresent(this.pathOf(threadId)) ?? '') ?? {}) as ConfigValues;
  }

  /**
   * From now until `endTemporary`, changes do not last, not even through a crash.
   * @param pinned what to go back to for the keys that Codex itself would remember
   */
  beginTemporary(threadId: string, pinned: ConfigValues): void {
    if (this.temporary.has(threadId)) return;
    this.temporary.set(threadId, this.lasting(threadId));
    this.write(threadId, withChanges(pinned, this.lasting(threadId)));
  }

  /** For a thread that is not loaded. */
  endTemporary(threadId: string): void {
    this.temporary.delete(threadId);
  }

  private write(threadId: string, values: ConfigValues): void {
    if (Object.keys(values).length > 0) writePrivately(this.pathOf(threadId), JSON.stringify(values));
    else rmSync(this.pathOf(threadId), { force: true });
  }

  private pathOf(threadId: string): string {
    return this.config.statePath('threads', `${threadId}.json`);
  }
}
