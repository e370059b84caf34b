import {
  MAX_DOCUMENT_LENGTH,
  NO_DOCUMENT,
  SLASH_COMMAND_NAME,
  type SlashCommand,
  STORAGE_LIMIT,
  type SyncedDocuments,
} from '@codex-fleet/contracts';
import { decodeText } from '@codex-fleet/util/decode-text';
import { objectOf, parseJsonObject, textOf } from '@codex-fleet/util/json';
import { sha256 } from '@codex-fleet/util/sha256';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { type FleetClient, FleetRefused } from '../fleet/fleet-client';
import { namesIn, readIfPresent } from '../machine/files';
import { attempt, messageOf, type Notify } from '../machine/notify';
import { StateFile } from '../machine/state-file';
import { replaceOwnedFile } from './owned-file';

const MAX_BYTES = 4 * MAX_DOCUMENT_LENGTH;

/** A prompt as both sides last agreed on it. The hashes differ if the file here is not plain UTF-8. */
interface Baseline {
  fleetHash: string;
  fileHash: string;
  description?: string;
  /** The user wrote this text here, so it is not the fleet's to remove. */
  isOwn?: boolean;
}

export interface Prompt {
  name: string;
  bytes: Buffer;
  description?: string;
}

/** Keeps `prompts/` and the fleet's slash commands in step, both ways. */
export class PromptSync {
  private readonly folder: string;
  private readonly state: StateFile;
  /** The hash of each file that the fleet will not take as it is, so that this is said once. */
  private readonly unsendable: StateFile;

  constructor(
    private readonly codexHome: string,
    private readonly installationId: string,
    private readonly notify: Notify,
  ) {
    this.folder = join(codexHome, 'prompts');
    this.state = new StateFile(codexHome, 'prompts');
    this.unsendable = new StateFile(codexHome, 'unsendable-prompts');
  }

  /** One that was deleted here is left out, so it comes back: only an admin retires a command. */
  localHashes(): Record<string, string> {
    const here = namesIn(this.folder);
    return Object.fromEntries(
      [...this.baselines()].flatMap(([name, { fleetHash }]) => (here.includes(name) ? [[name, fleetHash]] : [])),
    );
  }

  /** Resolves to whether all went well, as does `push`. */
  async apply({ changed, removed, unknown }: SyncedDocuments['slash_commands']): Promise<boolean> {
    if (changed.length + removed.length + unknown.length === 0) return true;
    const baselines = this.baselines();
    // With no baseline, it is sent again.
    for (const name of unknown) baselines.delete(name);
    let wentWell = true;
    for (const name of [...removed, ...changed.map(({ filename }) => filename)]) {
      const command = changed.find(({ filename }) => filename === name);
      const consequence = `The slash command ${JSON.stringify(name)} is not synced`;
      if (!(await attempt(this.notify, consequence, () => this.receive(name, command, baselines)))) wentWell = false;
    }
    this.save(baselines);
    return wentWell;
  }

  /** Sends what was written or changed here. */
  async push(client: Pick<FleetClient, 'storeSlashCommand'>): Promise<boolean> {
    const baselines = this.baselines();
    let wentWell = true;
    for (const { name, bytes } of this.prompts()) {
      const [baseline, fileHash] = [baselines.get(name), sha256(bytes)];
      if (baseline?.fileHash === fileHash || this.unsendable.read()[name] === fileHash) continue;
      try {
        const saved = await client.storeSlashCommand({
          filename: name,
          prompt: decodePrompt(bytes),
          base_sha256: baseline?.fleetHash ?? NO_DOCUMENT,
        });
        this.save(
          baselines.set(name, {
            fleetHash: saved.sha256,
            fileHash,
            description: saved.description ?? undefined,
            isOwn: true,
          }),
        );
      } catch (error) {
        const status = error instanceof FleetRefused ? error.status : undefined;
        if (status === 409) wentWell = false;
        else if (error instanceof TypeError || status === 413 || status === 422)
          this.unsendable.write({ ...this.unsendable.read(), [name]: fileHash });
        else throw error;
        const isOverLimit = error instanceof FleetRefused && error.code === STORAGE_LIMIT;
        const next = isOverLimit ? ' It is sent again when you next change it.' : '';
        this.notify(`${join(this.folder, name)} stays on this host only: ${messageOf(error)}.${next}`);
      }
    }
    return wentWell;
  }

  prompts(): Prompt[] {
    const names = namesIn(this.folder).sort();
    const baselines = names.length > 0 ? this.baselines() : undefined;
    return names.flatMap((name) => {
      const path = join(this.folder, name);
      const stats = (baselines?.has(name) || /^[^.].*\.md$/i.test(name)) && statSync(path, { throwIfNoEntry: false });
      return stats && stats.isFile() && stats.size <= MAX_BYTES
        ? { name, bytes: readFileSync(path), description: baselines?.get(name)?.description }
        : [];
    });
  }

  /** Those that came from the fleet and have not been changed here. */
  delivered(): string[] {
    const baselines = this.baselines();
    return this.prompts().flatMap(({ name, bytes }) => {
      const baseline = baselines.get(name);
      return baseline?.fileHash === sha256(bytes) && !baseline.isOwn ? name : [];
    });
  }

  private receive(name: string, command: SlashCommand | undefined, baselines: Map<string, Baseline>): void {
    if (!SLASH_COMMAND_NAME.test(name)) throw new Error('The fleet sent a name that is not a valid file name');
    const [path, baseline] = [join(this.folder, name), baselines.get(name)];
    if (!command && !baseline) return;
    const before = readIfPresent(path);
    const hashBefore = before && sha256(before);
    const backup = replaceOwnedFile(path, command?.prompt, baseline?.isOwn ? undefined : baseline?.fileHash);

    if (command) {
      const fileHash = sha256(command.prompt);
      baselines.set(name, {
        fleetHash: command.sha256,
        fileHash,
        description: command.description ?? undefined,
        isOwn: hashBefore === fileHash,
      });
    } else {
      baselines.delete(name);
    }
    const where = hashBefore === baseline?.fileHash ? 'in the fleet' : 'both here and in the fleet';
    if (backup)
      this.notify(
        `The slash command ${name} was ${command ? `changed ${where}` : 'retired by an admin'}. Your version is saved as ${backup}`,
      );
  }

  /** What was agreed with another fleet says nothing about this one. */
  private baselines(): Map<string, Baseline> {
    const { installationId = this.installationId, prompts = this.ofOlderWrapper() } = this.state.read();
    return new Map(
      Object.entries(installationId === this.installationId ? objectOf(prompts) : {}).map(([name, saved]) => {
        const { fleetHash = saved, fileHash = saved, description, isOwn } = objectOf(saved);
        return [
          name,
          {
            fleetHash: String(fleetHash),
            fileHash: String(fileHash),
            description: textOf(description),
            isOwn: isOwn === true,
          },
        ];
      }),
    );
  }

  /** Its `{name: hash}` tells an edit that it had not sent from a copy that is merely old. */
  private ofOlderWrapper(): unknown {
    return parseJsonObject(readIfPresent(join(this.codexHome, '.prompt-baseline.json'))?.toString() ?? '');
  }

  private save(baselines: Map<string, Baseline>): void {
    this.state.write({ installationId: this.installationId, prompts: Object.fromEntries(baselines) });
  }
}

function decodePrompt(bytes: Buffer): string {
  try {
    return decodeText(bytes);
  } catch {
    throw new TypeError('it is neither UTF-8 nor UTF-16');
  }
}
