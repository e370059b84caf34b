import { StateFile } from '@codex-fleet/host';
import { objectOf } from '@codex-fleet/util/json';
import { sha256 } from '@codex-fleet/util/sha256';
import type { Context } from './context';
import type { Starter } from './service-record';

export interface Choice {
  /** `none` after the user has removed it. Absent while nobody has chosen. */
  starter?: Starter | 'none';
  /** Here and not in a unit, because a proxy's address may hold a password. */
  variables?: NodeJS.ProcessEnv;
  /** The service has stopped for good for this key. */
  revokedKey?: string;
  hintedAt?: number;
}

/** Whether and how this home has the service. */
export class ServiceChoice {
  private readonly file: StateFile;
  private readonly keyId: string;

  constructor({ codexHome, settings }: Context) {
    this.file = new StateFile(codexHome, 'service/choice');
    this.keyId = sha256(settings.apiKey).slice(0, 8);
  }

  read(): Choice {
    const choice = this.file.read();
    return { ...choice, variables: objectOf(choice.variables) as NodeJS.ProcessEnv };
  }

  change(changes: Choice): void {
    this.file.write({ ...this.read(), ...changes });
  }

  isRevoked(): boolean {
    return this.read().revokedKey === this.keyId;
  }

  noteRevoked(): void {
    this.change({ revokedKey: this.keyId });
  }
}
