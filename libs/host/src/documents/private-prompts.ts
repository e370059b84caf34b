import { objectOf } from '@codex-fleet/util/json';
import { sha256 } from '@codex-fleet/util/sha256';
import { StateFile } from '../machine/state-file';
import type { LocalPrompts, Prompt } from './local-prompts';

/**
 * The prompts that are not sent unasked. One stays private under its name whatever its text becomes, and with its text
 * whatever it is renamed to. They have a file of their own, which a gateway of 0.1.0 does not rewrite.
 */
export class PrivatePrompts {
  private readonly file: StateFile;

  constructor(
    codexHome: string,
    private readonly installationId: string,
    private readonly local: LocalPrompts,
  ) {
    this.file = new StateFile(codexHome, 'private-prompts');
  }

  /** Call it before the fleet's prompts are written. The first call takes all that the fleet lacks for private. */
  begin(): void {
    if (this.file.read().installationId !== this.installationId) this.save(this.hashes());
  }

  among(prompts: Prompt[]): Prompt[] {
    const hashes = this.hashes();
    const texts = new Set(hashes.values());
    return prompts.filter(({ name, bytes }) => hashes.has(name) || texts.has(sha256(bytes)));
  }

  add(prompts: Prompt[]): void {
    this.save(new Map([...this.hashes(), ...prompts.map(entryOf)]));
  }

  /** Also forgets a name that the prompt had before. A prompt of which it is a copy stays private. */
  remove({ name, bytes }: Prompt): void {
    const isFormerName = (other: string, hash: string) =>
      hash === sha256(bytes) && !this.local.list().some((prompt) => prompt.name === other);
    this.save(new Map([...this.hashes()].filter(([other, hash]) => other !== name && !isFormerName(other, hash))));
  }

  private hashes(): Map<string, string> {
    const { installationId, hashes } = this.file.read();
    if (installationId === this.installationId)
      return new Map(Object.entries(objectOf(hashes)).map(([name, hash]) => [name, String(hash)]));
    const baselines = this.local.baselines();
    return new Map(this.local.list().flatMap((prompt) => (baselines.has(prompt.name) ? [] : [entryOf(prompt)])));
  }

  private save(hashes: Map<string, string>): void {
    this.file.write({ installationId: this.installationId, hashes: Object.fromEntries(hashes) });
  }
}

const entryOf = ({ name, bytes }: Prompt): [string, string] => [name, sha256(bytes)];
