import { decodeText, objectOf, parseJsonObject, sha256, textOf } from '@codex-fleet/codex';
import {
  MAX_DOCUMENT_LENGTH,
  NO_DOCUMENT,
  SLASH_COMMAND_NAME,
  type SlashCommand,
  type SyncedDocuments,
} from '@codex-fleet/contracts';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn, readIfPresent } from '../files';
import { type FleetClient, FleetRefused } from '../fleet-client';
import { attempt, type Notify } from '../notify';
import { StateFile } from '../state-file';
import { replaceOwnedFile } from './owned-file';

const MAX_BYTES = 4 * MAX_DOCUMENT_LENGTH;

/** A prompt as both sides last agreed on it. The hashes differ if the file here is not plain UTF-8. */
interface Baseline {
  fleetHash: string;
  fileHash: string;
  description?: string;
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

  constructor(
    private readonly codexHome: string,
    private readonly notify: Notify,
  ) {
    this.folder = join(codexHome, 'prompts');
    this.state = new StateFile(codexHome, 'prompts');
  }

  /** One that was deleted here is left out, so it comes back: only an admin retires a command. */
  held(): Record<string, string> {
    const here = namesIn(this.folder);
    return Object.fromEntries(
      [...this.baselines()].flatMap(([name, { fleetHash }]) => (here.includes(name) ? [[name, fleetHash]] : [])),
    );
  }

  async apply({ changed, removed }: SyncedDocuments['slash_commands']): Promise<void> {
    if (changed.length + removed.length === 0) return;
    const baselines = this.baselines();
    for (const name of [...removed, ...changed.map(({ filename }) => filename)]) {
      const command = changed.find(({ filename }) => filename === name);
      await attempt(this.notify, `The slash command ${JSON.stringify(name)} is not synced`, () =>
        this.receive(name, command, baselines),
      );
    }
    this.save(baselines);
  }

  /** Sends what was written or changed here. Resolves to whether all of it was taken. */
  async push(client: Pick<FleetClient, 'storeSlashCommand'>): Promise<boolean> {
    const baselines = this.baselines();
    let isComplete = true;
    for (const { name, bytes } of this.prompts()) {
      const baseline = baselines.get(name);
      if (baseline?.fileHash === sha256(bytes)) continue;
      try {
        const saved = await client.storeSlashCommand({
          filename: name,
          prompt: decodePrompt(bytes),
          base_sha256: baseline?.fleetHash ?? NO_DOCUMENT,
        });
        this.save(
          baselines.set(name, {
            fleetHash: saved.sha256,
            fileHash: sha256(bytes),
            description: saved.description ?? undefined,
          }),
        );
      } catch (error) {
        const isThisFile =
          error instanceof TypeError || (error instanceof FleetRefused && [409, 413, 422].includes(error.status));
        if (!isThisFile) throw error;
        this.notify(`${join(this.folder, name)} stays on this host only: ${error.message}.`);
        isComplete = false;
      }
    }
    return isComplete;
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
  unchanged(): string[] {
    const baselines = this.baselines();
    return this.prompts().flatMap(({ name, bytes }) => (baselines.get(name)?.fileHash === sha256(bytes) ? name : []));
  }

  private receive(name: string, command: SlashCommand | undefined, baselines: Map<string, Baseline>): void {
    if (!SLASH_COMMAND_NAME.test(name)) throw new Error('Its name is not that of a file');
    if (!command && !baselines.has(name)) return;
    const backup = replaceOwnedFile(join(this.folder, name), command?.prompt, baselines.get(name)?.fileHash);
    if (command)
      baselines.set(name, {
        fleetHash: command.sha256,
        fileHash: sha256(command.prompt),
        description: command.description ?? undefined,
      });
    else baselines.delete(name);
    const theirs = command
      ? "both here and in the fleet. The fleet's is in place"
      : 'here, and the fleet has retired it. It is removed';
    if (backup) this.notify(`${name} was changed ${theirs}, and yours is saved as ${backup}`);
  }

  private baselines(): Map<string, Baseline> {
    const { prompts = this.ofOlderWrapper() } = this.state.read();
    return new Map(
      Object.entries(objectOf(prompts)).map(([name, saved]) => {
        const { fleetHash = saved, fileHash = saved, description } = objectOf(saved);
        return [name, { fleetHash: String(fleetHash), fileHash: String(fileHash), description: textOf(description) }];
      }),
    );
  }

  /** Its `{name: hash}` tells an edit that it had not sent from a copy that is merely old. */
  private ofOlderWrapper(): unknown {
    return parseJsonObject(readIfPresent(join(this.codexHome, '.prompt-baseline.json'))?.toString() ?? '');
  }

  private save(baselines: Map<string, Baseline>): void {
    this.state.write({ prompts: Object.fromEntries(baselines) });
  }
}

function decodePrompt(bytes: Buffer): string {
  try {
    return decodeText(bytes);
  } catch {
    throw new TypeError('it is neither UTF-8 nor UTF-16');
  }
}
