import { type Teardown, waitFor } from '@codex-fleet/testing';
import { objectOf, parseJsonObject } from '@codex-fleet/util/json';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Machine } from './machine';
import type { TestProcess } from './process';

/** The service of one machine, as a test sees it from outside. */
export class HostService {
  constructor(private readonly machine: Machine) {}

  /** Lets the installer and launches start it, and removes it at the teardown. */
  static allow(teardown: Teardown, machine: Machine): HostService {
    machine.env.CDX_SERVICE = undefined;
    teardown.add(() => machine.cdx('service', 'remove').catch(() => undefined));
    return new HostService(machine);
  }

  /** Empty while none runs. It is read from the file, which takes far less than `cdx service status`. */
  record(): Record<string, unknown> {
    try {
      const name = readdirSync(join(this.machine.codexHome, 'cdx/service')).find((each) =>
        /^running-.*json$/.test(each),
      );
      return objectOf(parseJsonObject(this.machine.read(`cdx/service/${String(name)}`) ?? ''));
    } catch {
      return {};
    }
  }

  log(): string {
    return this.machine.read('cdx/service/log') ?? '';
  }

  /** In the foreground. Resolves once it has synced. */
  async run(connection = 'linked'): Promise<TestProcess> {
    const process = this.machine.start(this.machine.cdxPath, 'service', 'run');
    await this.until(
      `the service to be ${connection}`,
      (record) => record.pid === process.child.pid && record.connection === connection && record.hasSynced,
    );
    return process;
  }

  async until(what: string, holds: (record: Record<string, unknown>) => unknown): Promise<Record<string, unknown>> {
    await waitFor(what, () => holds(this.record())).catch((error: unknown) => {
      throw new Error(`${String(error)}. Its log:\n${this.log()}`);
    });
    return this.record();
  }

  /** Resolves to the id of a process other than that one, once it is linked and has nothing left to sync. */
  async ready(otherThan?: unknown): Promise<number> {
    return Number((await this.until('the service to be ready', ({ pid, ready }) => ready && pid !== otherThan)).pid);
  }
}
