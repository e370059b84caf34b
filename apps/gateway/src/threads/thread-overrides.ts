import { parseJsonObject } from '@codex-fleet/codex';
import type { ConfigValues } from '@codex-fleet/contracts/gateway';
import { readIfPresent, writePrivately } from '@codex-fleet/host';
import { Injectable } from '@nestjs/common';
import { rmSync } from 'node:fs';
import { Codex } from '../codex/codex';
import { GatewayConfig } from '../config/gateway-config';

/**
 * Each thread's own settings, a file apiece. Codex forgets a thread's sandbox when it resumes or forks it,
 * so a read-only thread would otherwise come back with whatever config.toml allows.
 */
@Injectable()
export class ThreadOverrides {
  constructor(
    private readonly config: GatewayConfig,
    codex: Codex,
  ) {
    codex.on('notification', ({ method, params }) => {
      if (method === 'thread/deleted') this.save(params.threadId, {});
    });
  }

  of(threadId: string): ConfigValues {
    return (parseJsonObject(readIfPresent(this.pathOf(threadId))?.toString() ?? '') ?? {}) as ConfigValues;
  }

  save(threadId: string, values: ConfigValues): void {
    if (Object.keys(values).length > 0) writePrivately(this.pathOf(threadId), JSON.stringify(values));
    else rmSync(this.pathOf(threadId), { force: true });
  }

  private pathOf(threadId: string): string {
    return this.config.statePath('threads', `${threadId}.json`);
  }
}
