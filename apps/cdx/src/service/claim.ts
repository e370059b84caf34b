import { fileStampOf, isAlive, isRecent, namesIn, withLock } from '@codex-fleet/host';
import { mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { elapsedMs } from '../process/elapsed';
import {
  readRecord,
  recordPathOf,
  runningService,
  serviceFolderOf,
  type ServiceRecord,
} from '../runtime/service-record';

/** Longer than a service takes to renew its record after sleep. */
const WAKING_MS = 4000;
const STOP_WITHIN_MS = 15_000;
const OTHER_MACHINES_KEPT_MS = 7 * 24 * 60 * 60_000;

/** Makes this process the one service of a home, for as long as the record names it. */
export class Claim {
  private readonly path: string;
  private stamp = '';

  constructor(private readonly codexHome: string) {
    this.path = recordPathOf(codexHome);
  }

  /** Resolves to the service that has it, if that is another. One that a launch has started gives way to any other kind. */
  async take(record: ServiceRecord): Promise<ServiceRecord | undefined> {
    const { codexHome } = this;
    const folder = serviceFolderOf(codexHome);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const name of namesIn(folder).filter((each) => each.startsWith('running-'))) {
      const path = join(folder, name);
      if (!isRecent(statSync(path, { throwIfNoEntry: false })?.mtimeMs, OTHER_MACHINES_KEPT_MS))
        rmSync(path, { force: true });
    }
    const { pid = 0 } = readRecord(codexHome) ?? {};
    if (pid !== process.pid && isAlive(pid) && !runningService(codexHome)) await sleep(WAKING_MS);
    return withLock(join(folder, 'lock'), () => {
      const other = runningService(codexHome);
      // In a container, a service may get the very id that it had before a restart.
      if (other && other.pid !== process.pid && (other.starter !== 'launch' || record.starter === 'launch'))
        return other;
      this.write(record);
      return undefined;
    });
  }

  /** The machine has a new name, under which nobody finds this record. */
  isMisplaced(): boolean {
    return recordPathOf(this.codexHome) !== this.path;
  }

  isHeld(): boolean {
    return fileStampOf(this.path) === this.stamp || readRecord(this.codexHome)?.pid === process.pid;
  }

  renew(record: ServiceRecord): void {
    if (this.isHeld()) this.write(record);
  }

  release(): void {
    if (this.isHeld()) rmSync(this.path, { force: true });
  }

  /** Not flushed: it is written twice a minute, and means nothing after a power cut. */
  private write(record: ServiceRecord): void {
    const draft = `${this.path}.${process.pid}`;
    writeFileSync(draft, JSON.stringify(record), { mode: 0o600 });
    renameSync(draft, this.path);
    this.stamp = fileStampOf(this.path);
  }
}

/** By taking its record away, since a signal might reach a process that has only inherited its id. Resolves to whether it has ended. */
export async function stopService(codexHome: string): Promise<boolean> {
  const { pid = 0 } = runningService(codexHome) ?? {};
  const deadline = elapsedMs() + STOP_WITHIN_MS;
  do {
    rmSync(recordPathOf(codexHome), { force: true });
    if (!isAlive(pid)) return true;
    await sleep(100);
  } while (elapsedMs() < deadline);
  return false;
}
