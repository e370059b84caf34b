import { type RolloutFile, rolloutsIn } from '@codex-fleet/codex';
import { randomUUID } from 'node:crypto';
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { writePrivately } from '../machine/files';
import { isAlive } from '../machine/process-markers';
import { stateFolderOf } from '../machine/state-file';

const folderOf = (codexHome: string): string => join(stateFolderOf(codexHome), 'ephemeral');

/** Stands in for the rollout that an `--ephemeral` run lacks, until the fleet has its usage. */
export class EphemeralLog {
  readonly path: string;
  private readonly emptySize: number;

  constructor(codexHome: string, serviceTier: string | undefined) {
    this.path = join(folderOf(codexHome), `rollout-${process.pid}-${randomUUID()}.jsonl`);
    const payload = { type: 'thread_settings_applied', thread_settings: { service_tier: serviceTier } };
    writePrivately(this.path, `${JSON.stringify({ type: 'event_msg', payload })}\n`);
    this.emptySize = statSync(this.path).size;
  }

  /** Whether the hook has written nothing. */
  isEmpty(): boolean {
    return statSync(this.path, { throwIfNoEntry: false })?.size === this.emptySize;
  }
}

export const listEphemeralLogs = (codexHome: string): RolloutFile[] => rolloutsIn(folderOf(codexHome));

/** For a log that has been reported to its end. One whose Codex may still be running stays. */
export function removeIfOver({ name, path }: RolloutFile): void {
  const pid = Number(name.split('-')[1]);
  if (pid === process.pid || !isAlive(pid)) rmSync(path, { force: true });
}
