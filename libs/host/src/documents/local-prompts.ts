import { MAX_DOCUMENT_LENGTH } from '@codex-fleet/contracts';
import { objectOf, parseJsonObject, textOf } from '@codex-fleet/util/json';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn, readIfPresent } from '../machine/files';
import { StateFile } from '../machine/state-file';
import { originalIn, type Ownership } from './owned-files';

export const MAX_PROMPT_BYTES = 4 * MAX_DOCUMENT_LENGTH;

/** A prompt as both sides last agreed on it. The hashes differ if the file here is not plain UTF-8. */
export interface Baseline extends Pick<Ownership, 'original'> {
  fleetHash: string;
  fileHash: string;
  description?: string;
  /** The user wrote this text here, so it is not the fleet's to remove. */
  isOwn?: boolean;
  /** By `cdx publish`, so its changes are sent even if it is a link. */
  isPublished?: boolean;
}

export type Baselines = Map<string, Baseline>;

export interface Prompt {
  name: string;
  bytes: Buffer;
  description?: string;
}

function baselineIn(saved: unknown): Baseline {
  const { fleetHash = saved, fileHash = saved, description, isOwn, isPublished, original } = objectOf(saved);
  return {
    fleetHash: String(fleetHash),
    fileHash: String(fileHash),
    description: textOf(description),
    isOwn: isOwn === true,
    isPublished: isPublished === true,
    original: originalIn(original),
  };
}

/** The files in `prompts/`, and what cdx remembers of them. */
export class LocalPrompts {
  readonly folder: string;
  private readonly file: StateFile;

  constructor(
    private readonly codexHome: string,
    private readonly installationId: string,
  ) {
    this.folder = join(codexHome, 'prompts');
    this.file = new StateFile(codexHome, 'prompts');
  }

  pathOf(name: string): string {
    return join(this.folder, name);
  }

  list(): Prompt[] {
    const names = namesIn(this.folder).sort();
    const baselines = names.length > 0 ? this.baselines() : undefined;
    return names.flatMap((name) => {
      const path = this.pathOf(name);
      const stats = (baselines?.has(name) || /^[^.].*\.md$/i.test(name)) && statSync(path, { throwIfNoEntry: false });
      return stats && stats.isFile() && stats.size <= MAX_PROMPT_BYTES
        ? { name, bytes: readFileSync(path), description: baselines?.get(name)?.description }
        : [];
    });
  }

  /** What was agreed with another fleet says nothing about this one. */
  baselines(): Baselines {
    const { installationId = this.installationId, prompts = this.ofOlderWrapper() } = this.file.read();
    const agreed = installationId === this.installationId ? objectOf(prompts) : {};
    return new Map(Object.entries(agreed).map(([name, each]) => [name, baselineIn(each)]));
  }

  save(baselines: Baselines): void {
    this.file.write({ installationId: this.installationId, prompts: Object.fromEntries(baselines) });
  }

  /** Its `{name: hash}` tells an edit that it had not sent from a copy that is merely old. */
  private ofOlderWrapper(): unknown {
    return parseJsonObject(readIfPresent(join(this.codexHome, '.prompt-baseline.json'))?.toString() ?? '');
  }
}
