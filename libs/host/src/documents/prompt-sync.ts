import { SLASH_COMMAND_NAME, type SlashCommand, type SyncedDocuments } from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { readIfPresent, realPathOf } from '../machine/files';
import { attempt, type Notify } from '../machine/notify';
import type { Baseline, Baselines, LocalPrompts } from './local-prompts';
import type { OwnedFiles, Ownership } from './owned-files';
import { type PrivatePrompts } from './private-prompts';

const ownershipOf = (baseline: Baseline | undefined): Ownership => ({
  written: baseline?.isOwn ? undefined : baseline?.fileHash,
  original: baseline?.isOwn ? null : baseline?.original,
});

/** Brings the fleet's slash commands into `prompts/`, and takes retired ones out. */
export class PromptSync {
  constructor(
    private readonly local: LocalPrompts,
    private readonly privatePrompts: PrivatePrompts,
    private readonly files: OwnedFiles,
    private readonly notify: Notify,
  ) {}

  /** One that was deleted here is left out, so it comes back: only an admin retires a command. */
  localHashes(): Record<string, string> {
    const here = [...this.local.baselines()].filter(([name]) => existsSync(this.local.pathOf(name)));
    return Object.fromEntries(here.map(([name, { fleetHash }]) => [name, fleetHash]));
  }

  /** Resolves to whether all went well. */
  async apply({ changed, removed, unknown }: SyncedDocuments['slash_commands']): Promise<boolean> {
    this.privatePrompts.begin();
    if (changed.length + removed.length + unknown.length === 0) return true;
    const baselines = this.local.baselines();
    // With no baseline, it is sent again.
    for (const name of unknown) baselines.delete(name);
    let wentWell = true;
    const step = async (name: string, work: () => void) => {
      const isDone = await attempt(this.notify, `The slash command ${JSON.stringify(name)} is not synced`, () => {
        if (!SLASH_COMMAND_NAME.test(name)) throw new Error('Its name is not that of a file');
        work();
      });
      wentWell &&= isDone;
    };
    for (const name of removed) await step(name, () => this.retire(name, baselines));
    for (const command of changed) await step(command.filename, () => this.receive(command, baselines));
    this.local.save(baselines);
    return wentWell;
  }

  /** Those that came from the fleet and have not been changed here. */
  delivered(): string[] {
    const baselines = this.local.baselines();
    return this.local
      .list()
      .flatMap(({ name, bytes }) => (ownershipOf(baselines.get(name)).written === sha256(bytes) ? name : []));
  }

  private receive(
    { filename: name, prompt, sha256: fleetHash, description }: SlashCommand,
    baselines: Baselines,
  ): void {
    const [path, baseline] = [this.local.pathOf(name), baselines.get(name)];
    const before = readIfPresent(path);
    const [hashBefore, fileHash] = [before && sha256(before), sha256(prompt)];
    const agreed = { ...baseline, fleetHash, fileHash, description: description ?? undefined };
    if (hashBefore !== fileHash && this.files.isOffLimits(path, ownershipOf(baseline))) {
      baselines.set(name, { fleetHash, fileHash, isOwn: true });
      this.notify(`The fleet has another ${name}. Yours leads to ${realPathOf(path)}, so it stays, and is used here.`);
      return;
    }

    const backup = this.files.write(path, prompt, ownershipOf(baseline));
    // What the user had under this name comes back when the fleet's goes.
    const original = baseline && !baseline.isOwn ? baseline.original : backup ? basename(backup) : null;
    // Another cdx may have written this very text a moment ago.
    const isOwn = hashBefore === fileHash && (baseline?.fileHash !== fileHash || baseline.isOwn);
    baselines.set(name, { ...agreed, original, isOwn });
    const where = hashBefore === baseline?.fileHash ? 'in the fleet' : 'both here and in the fleet';
    const cause = baseline ? `${name} was changed ${where}` : `The fleet has a ${name} too`;
    if (backup) this.notify(`${cause}. Your version is saved as ${backup}`);
  }

  private retire(name: string, baselines: Baselines): void {
    const [path, baseline] = [this.local.pathOf(name), baselines.get(name)];
    if (!baseline) return;
    const ownership = ownershipOf(baseline);
    const { backup, isRestored: stays } = this.files.isOffLimits(path, ownership)
      ? { backup: undefined, isRestored: true }
      : this.files.remove(path, ownership);
    baselines.delete(name);
    if (stays) this.privatePrompts.add([{ name, bytes: readFileSync(path) }]);
    if (backup) this.notify(`${name} was retired. Your version is saved as ${backup}`);
  }
}
