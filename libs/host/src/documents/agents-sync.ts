import type { RetrieveAgentsResponse } from '@codex-fleet/contracts';
import { textOf } from '@codex-fleet/util/json';
import { sha256 } from '@codex-fleet/util/sha256';
import { basename, join } from 'node:path';
import { readIfPresent, realPathOf } from '../machine/files';
import type { Notify } from '../machine/notify';
import { StateFile } from '../machine/state-file';
import { originalIn, OwnedFiles, type Ownership } from './owned-files';

const USUAL = 'AGENTS.md';
/** Codex reads this one in place of the other. */
const OVERRIDE = 'AGENTS.override.md';

/** Keeps Codex's instructions as the fleet has them. */
export class AgentsSync {
  private readonly state: StateFile;
  private readonly files: OwnedFiles;

  constructor(
    private readonly codexHome: string,
    private readonly notify: Notify,
  ) {
    this.state = new StateFile(codexHome, 'agents');
    this.files = new OwnedFiles(codexHome);
  }

  /** Of the file that the fleet's text belongs in. An AGENTS.md that leads elsewhere is often another tool's too. */
  fileName(): string {
    return this.files.leadsOutside(join(this.codexHome, USUAL)) ? OVERRIDE : USUAL;
  }

  localHash(name = this.fileName()): string | undefined {
    const bytes = readIfPresent(join(this.codexHome, name));
    return bytes && sha256(bytes);
  }

  apply(answer: RetrieveAgentsResponse): void {
    const name = this.fileName();
    const saved = this.state.read();
    const earlierName = saved.isOverride === true ? OVERRIDE : USUAL;
    let ownership: Ownership = { written: textOf(saved.written), original: originalIn(saved.original) };
    if (ownership.written && (answer.status === 'missing' || name !== earlierName)) {
      if (ownership.written === this.localHash(earlierName))
        this.files.remove(join(this.codexHome, earlierName), ownership);
      this.state.write((ownership = {}));
    }
    // A file that happens to equal the fleet's is still the user's.
    if (answer.status === 'missing' || answer.content === undefined) return;

    const backup = this.files.write(join(this.codexHome, name), answer.content, ownership);
    const original = ownership.written ? ownership.original : backup ? basename(backup) : null;
    this.state.write({ written: answer.sha256, original, isOverride: name === OVERRIDE });
    if (backup) this.notify(`The fleet's ${name} replaces the one that was here, which is saved as ${backup}`);
    if (name === OVERRIDE && !ownership.written)
      this.notify(
        `${USUAL} leads to ${realPathOf(join(this.codexHome, USUAL))}, which cdx leaves alone. The fleet's instructions are in ${OVERRIDE}, which Codex reads in its place.`,
      );
  }
}
