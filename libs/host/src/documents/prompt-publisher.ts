import { JOINED_HOST, NO_DOCUMENT, type SavedSlashCommand, STORAGE_LIMIT } from '@codex-fleet/contracts';
import { decodeText } from '@codex-fleet/util/decode-text';
import { sha256 } from '@codex-fleet/util/sha256';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { type FleetClient, FleetRefused } from '../fleet/fleet-client';
import { realPathOf } from '../machine/files';
import { messageOf, type Notify } from '../machine/notify';
import { StateFile } from '../machine/state-file';
import { type LocalPrompts, MAX_PROMPT_BYTES, type Prompt } from './local-prompts';
import type { OwnedFiles } from './owned-files';
import { type PrivatePrompts } from './private-prompts';

type Client = Pick<FleetClient, 'storeSlashCommand'>;

function decodePrompt(bytes: Buffer): string {
  try {
    return decodeText(bytes);
  } catch {
    throw new TypeError('it is neither UTF-8 nor UTF-16');
  }
}

/** Sends the fleet the prompts that are written here, and leaves private those that the user may not mean to share. */
export class PromptPublisher {
  /** The hash of each file that the fleet will not take as it is, so that this is said once. */
  private readonly unsendable: StateFile;
  /** The private prompts that the user has been told of. */
  private readonly announced: StateFile;

  constructor(
    codexHome: string,
    private readonly local: LocalPrompts,
    private readonly privatePrompts: PrivatePrompts,
    private readonly files: OwnedFiles,
    private readonly notify: Notify,
    private readonly exclusively: (work: () => void) => Promise<void>,
  ) {
    this.unsendable = new StateFile(codexHome, 'unsendable-prompts');
    this.announced = new StateFile(codexHome, 'announced-prompts');
  }

  /** Those that the fleet lacks, and gets only through `publish`. */
  privateNames(): string[] {
    return this.changed().flatMap(({ name, isPrivate }) => (isPrivate ? name : []));
  }

  /** Sends what was written or changed here. Resolves to whether all went well. */
  async push(client: Client): Promise<boolean> {
    if (this.changed().length === 0) return true;
    let changed: ReturnType<typeof this.changed> = [];
    // Halfway through another cdx's sync, the fleet's new text would look like an edit.
    await this.exclusively(() => {
      changed = this.changed();
      this.privatePrompts.add(changed.filter(({ isPrivate }) => isPrivate));
    });
    let wentWell = true;
    for (const prompt of changed.filter(({ isPrivate }) => !isPrivate))
      wentWell = (await this.offer(client, prompt)) && wentWell;
    this.announce();
    return wentWell;
  }

  /** Gives the fleet a file, or the prompt of that name, which then goes to every host. */
  async publish(client: Client, pathOrName: string): Promise<SavedSlashCommand> {
    const named = pathOrName.includes('/')
      ? []
      : [pathOrName, `${pathOrName}.md`].map((name) => this.local.pathOf(name));
    const path = [...named, pathOrName].find((each) => existsSync(each));
    if (path === undefined)
      throw new Error(`There is no file ${pathOrName}, and no prompt of that name in ${this.local.folder}`);
    const [name, stats] = [basename(path), statSync(path)];
    if (!stats.isFile() || !/\.md$/i.test(name))
      throw new Error(`${path} is not a prompt, which is one file whose name ends in .md`);
    if (stats.size > MAX_PROMPT_BYTES) throw new Error(`${path} is too large for a prompt`);

    // A file from elsewhere comes back as the fleet's, at the next sync.
    const isHere = realPathOf(path) === realPathOf(this.local.pathOf(name));
    return this.send(client, { name, bytes: readFileSync(path) }, { isAsked: true, isHere });
  }

  private changed(): (Prompt & { isPrivate: boolean })[] {
    const baselines = this.local.baselines();
    const changed = this.local.list().filter(({ name, bytes }) => baselines.get(name)?.fileHash !== sha256(bytes));
    const known = new Set(this.privatePrompts.among(changed));
    const spellings = new Map([...baselines.keys()].map((name) => [name.toLowerCase(), name]));
    return changed.map((prompt) => {
      const { name } = prompt;
      const isHeldBack =
        known.has(prompt) || (!baselines.get(name)?.isPublished && this.files.isLinked(this.local.pathOf(name)));
      // To the fleet, names that differ only in case are one command.
      if (!isHeldBack && !spellings.has(name.toLowerCase())) spellings.set(name.toLowerCase(), name);
      return { ...prompt, isPrivate: isHeldBack || spellings.get(name.toLowerCase()) !== name };
    });
  }

  private async offer(client: Client, prompt: Prompt): Promise<boolean> {
    const [path, hash] = [this.local.pathOf(prompt.name), sha256(prompt.bytes)];
    if (this.unsendable.read()[prompt.name] === hash) return true;
    try {
      const { deleted_at } = await this.send(client, prompt, { isAsked: false, isHere: true });
      if (deleted_at) this.notify(`An admin has retired ${prompt.name}, and your copy does not bring it back.`);
      return true;
    } catch (error) {
      const status = error instanceof FleetRefused ? error.status : undefined;
      const isBarred = error instanceof FleetRefused && error.code === JOINED_HOST;
      if (error instanceof TypeError || status === 413 || status === 422 || isBarred)
        this.unsendable.write({ ...this.unsendable.read(), [prompt.name]: hash });
      else if (status !== 409) throw error;
      const isOverLimit = error instanceof FleetRefused && error.code === STORAGE_LIMIT;
      const next = isOverLimit ? ' It is sent again when you next change it.' : '';
      this.notify(`${path} stays on this host only: ${messageOf(error)}.${next}`);
      return status !== 409;
    }
  }

  private async send(
    client: Client,
    { name, bytes }: Prompt,
    { isAsked, isHere }: { isAsked: boolean; isHere: boolean },
  ): Promise<SavedSlashCommand> {
    const baseline = this.local.baselines().get(name);
    const saved = await client.storeSlashCommand({
      filename: name,
      prompt: decodePrompt(bytes),
      base_sha256: baseline?.fleetHash ?? NO_DOCUMENT,
      revive: isAsked || undefined,
    });
    if (isHere) await this.exclusively(() => this.record({ name, bytes }, saved, isAsked || baseline?.isPublished));
    return saved;
  }

  private record(prompt: Prompt, saved: SavedSlashCommand, isPublished: boolean | undefined): void {
    const baselines = this.local.baselines();
    if (saved.deleted_at || saved.filename !== prompt.name) {
      baselines.delete(prompt.name);
      this.privatePrompts.add([prompt]);
    } else {
      this.privatePrompts.remove(prompt);
      const [fileHash, description] = [sha256(prompt.bytes), saved.description ?? undefined];
      baselines.set(prompt.name, { fleetHash: saved.sha256, fileHash, description, isOwn: true, isPublished });
    }
    this.local.save(baselines);
  }

  private announce(): void {
    const [names, { told }] = [this.privateNames(), this.announced.read()];
    const known = new Set(Array.isArray(told) ? told : []);
    const fresh = names.filter((name) => !known.has(name));
    if (fresh.length === 0) return;
    this.notify(
      `These prompts stay private to this host: ${fresh.join(', ')}. To give one to every host, run: cdx publish NAME`,
    );
    this.announced.write({ told: names });
  }
}
