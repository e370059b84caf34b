import type { WebUiHistoryEntry, WebUiProjects } from '@codex-fleet/contracts/gateway';
import { readIfPresent, writePrivately } from '@codex-fleet/host';
import { groupBy } from '@codex-fleet/util/collections';
import { objectOf, parseJsonFile } from '@codex-fleet/util/json';
import { Injectable } from '@nestjs/common';
import { existsSync } from 'node:fs';
import { GatewayConfig } from '../../platform/config/gateway-config';

const ENTRIES_KEPT = 1000;

function isEntry(value: unknown): value is WebUiHistoryEntry {
  const { resume_path, workdir, last_used } = objectOf(value);
  return typeof resume_path === 'string' && typeof workdir === 'string' && typeof last_used === 'number';
}

/** Which sessions this API has used, the latest first. */
@Injectable()
export class ProjectHistory {
  private readonly path: string;

  constructor(config: GatewayConfig) {
    this.path = config.statePath('webui', 'history.json');
  }

  groups(): WebUiProjects['groups'] {
    return Object.fromEntries(groupBy(this.read(), ({ workdir }) => workdir));
  }

  record(resume_path: string, workdir: string): void {
    this.write([{ resume_path, workdir, last_used: Date.now() }, ...this.without(resume_path)]);
  }

  forget(path: string): void {
    this.write(this.without(path));
  }

  forgetMissing(): void {
    this.write(this.read().filter(({ resume_path }) => existsSync(resume_path)));
  }

  private without(path: string): WebUiHistoryEntry[] {
    return this.read().filter(({ resume_path }) => resume_path !== path);
  }

  private read(): WebUiHistoryEntry[] {
    return [parseJsonFile(readIfPresent(this.path) ?? '')?.entries].flat().filter(isEntry);
  }

  private write(entries: WebUiHistoryEntry[]): void {
    writePrivately(this.path, `${JSON.stringify({ entries: entries.slice(0, ENTRIES_KEPT) })}\n`);
  }
}
