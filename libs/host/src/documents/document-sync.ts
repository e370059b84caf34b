import type { HeldDocuments, SyncedDocuments } from '@codex-fleet/contracts';
import { join } from 'node:path';
import { withLock } from '../machine/lock';
import { attempt, type Notify } from '../machine/notify';
import { stateFolderOf } from '../machine/state-file';
import { AgentsSync } from './agents-sync';
import { type ConfigHost, ConfigSync } from './config-sync';
import { LocalPrompts } from './local-prompts';
import { OwnedFiles } from './owned-files';
import { PrivatePrompts } from './private-prompts';
import { PromptPublisher } from './prompt-publisher';
import { PromptSync } from './prompt-sync';
import { SkillMirror } from './skill-mirror';

/** In the order in which they are written. */
export const DOCUMENT_FILES = ['config.toml', 'AGENTS.md'];

/** A file that cannot be read counts as not held. The trouble is told when it comes to be written. */
function orUndefined<Held>(read: () => Held): Held | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The fleet's documents in `CODEX_HOME`. Trouble with one never holds up the others, or a launch. */
export class DocumentSync {
  /** Whether the latest `apply` left something out. */
  hadTrouble = false;
  /** Those of config.toml and AGENTS.md that it could not write. */
  troubledFiles: string[] = [];
  readonly config: ConfigSync;
  readonly agents: AgentsSync;
  readonly publisher: PromptPublisher;
  private readonly localPrompts: LocalPrompts;
  private readonly prompts: PromptSync;
  private readonly skills: SkillMirror;
  /** Of two runs at once, the second would take what the first has just written for the user's. */
  private readonly exclusively: (work: () => void | Promise<void>) => Promise<void>;

  constructor(
    codexHome: string,
    installationId: string,
    private readonly notify: Notify,
    host: ConfigHost,
  ) {
    const files = new OwnedFiles(codexHome);
    this.config = new ConfigSync(codexHome, notify, host);
    this.agents = new AgentsSync(codexHome, notify);
    this.localPrompts = new LocalPrompts(codexHome, installationId);
    const privatePrompts = new PrivatePrompts(codexHome, installationId, this.localPrompts);
    this.exclusively = (work) => withLock(join(stateFolderOf(codexHome), 'documents.lock'), work);
    this.prompts = new PromptSync(this.localPrompts, privatePrompts, files, notify);
    this.publisher = new PromptPublisher(codexHome, this.localPrompts, privatePrompts, files, notify, this.exclusively);
    this.skills = new SkillMirror(codexHome, notify);
  }

  localHashes(): HeldDocuments {
    return {
      config_sha256: this.config.localHash(),
      agents_sha256: orUndefined(() => this.agents.localHash()),
      slash_commands: orUndefined(() => this.prompts.localHashes()),
    };
  }

  apply(documents: SyncedDocuments): Promise<void> {
    return this.exclusively(() => this.write(documents));
  }

  /** Takes out all that the fleet put there, and nothing else. */
  async withdraw(): Promise<void> {
    const missing = { status: 'missing' } as const;
    await this.apply({
      config: missing,
      agents: missing,
      slash_commands: { changed: [], removed: this.prompts.delivered(), unknown: [] },
    });
    await this.skills.mirror([]);
  }

  private async write({ config, agents, slash_commands }: SyncedDocuments): Promise<void> {
    const steps = [
      await attempt(this.notify, 'The config is not synced', () => this.config.apply(config)),
      await attempt(this.notify, 'AGENTS.md is not synced', () => this.agents.apply(agents)),
      await attempt(this.notify, 'Slash commands are not synced', () => this.prompts.apply(slash_commands)),
      await attempt(this.notify, 'Skills are not synced', () => this.skills.mirror(this.localPrompts.list())),
    ];
    this.hadTrouble = steps.includes(false);
    this.troubledFiles = DOCUMENT_FILES.filter((_, index) => !steps[index]);
  }
}
