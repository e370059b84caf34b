import type { RetrieveAgentsResponse } from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { join } from 'node:path';
import { readIfPresent, removeFile } from '../machine/files';
import type { Notify } from '../machine/notify';
import { StateFile } from '../machine/state-file';
import { replaceOwnedFile } from './owned-file';

/** Keeps AGENTS.md as the fleet has it. */
export class AgentsSync {
  private readonly path: string;
  private readonly state: StateFile;

  constructor(
    codexHome: string,
    private readonly notify: Notify,
  ) {
    this.path = join(codexHome, 'AGENTS.md');
    this.state = new StateFile(codexHome, 'agents');
  }

  localHash(): string | undefined {
    const bytes = readIfPresent(this.path);
    return bytes && sha256(bytes);
  }

  apply(answer: RetrieveAgentsResponse): void {
    const { written } = this.state.read();
    if (answer.status === 'missing') {
      if (written !== undefined && written === this.localHash()) removeFile(this.path);
      return;
    }
    // A file that happens to equal the fleet's is still the user's.
    if (answer.content === undefined) return;
    const backup = replaceOwnedFile(this.path, answer.content, written);
    if (backup) this.notify(`The fleet's AGENTS.md replaces the one that was here, which is saved as ${backup}`);
    this.state.write({ written: answer.sha256 });
  }
}
