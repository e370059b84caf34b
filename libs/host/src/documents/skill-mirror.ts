import { decodeText } from '@codex-fleet/util/decode-text';
import { objectOf } from '@codex-fleet/util/json';
import { sha256 } from '@codex-fleet/util/sha256';
import { existsSync, readFileSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { namesIn, writePrivately } from '../machine/files';
import { attempt, type Notify } from '../machine/notify';
import { StateFile } from '../machine/state-file';
import type { Prompt } from './local-prompts';
import { OwnedFiles, type Ownership } from './owned-files';
import { SKILL_FORMAT, SKILL_POLICY, skillNameOf, skillText } from './skill-text';

/** Marks a skill as one that cdx made, and holds the hash of what it wrote. */
const MARK = '.cdx';

const POLICY_OWNERSHIP: Ownership = { written: sha256(SKILL_POLICY), original: null };

const policyOf = (skill: string): string => join(skill, 'agents', 'openai.yaml');
const ownershipOf = (skill: string): Ownership => ({
  written: readFileSync(join(skill, MARK), 'utf8'),
  original: null,
});

/** Today's Codex has no slash commands of the user's, so each prompt is also written as a skill. */
export class SkillMirror {
  private readonly folder: string;
  private readonly state: StateFile;
  private readonly files: OwnedFiles;

  constructor(
    codexHome: string,
    private readonly notify: Notify,
  ) {
    this.folder = join(codexHome, 'skills');
    this.state = new StateFile(codexHome, 'skills');
    this.files = new OwnedFiles(codexHome);
  }

  async mirror(prompts: Prompt[]): Promise<void> {
    const before = new Map(Object.entries(objectOf(this.state.read().sources)));
    if (before.size + prompts.length === 0) return;
    const sources = new Map<string, string>();
    for (const prompt of prompts) {
      const name = skillNameOf(prompt.name);
      if (!name || sources.has(name)) {
        // Noted under a name that no skill can have, so that this is said once.
        const note = `/${prompt.name}`;
        if (!before.has(note))
          this.notify(
            `The slash command ${prompt.name} is not made a skill, because its name is not a valid skill name, or another command has that name. Rename the file.`,
          );
        sources.set(note, '');
        continue;
      }
      const source = sha256(`${SKILL_FORMAT} ${sha256(prompt.bytes)} ${prompt.description ?? ''}`);
      sources.set(name, source);
      if (before.get(name) === source && existsSync(join(this.folder, name, 'SKILL.md'))) continue;
      await attempt(this.notify, `The slash command ${prompt.name} is not made a skill`, () =>
        this.write(name, prompt),
      );
    }
    for (const name of before.keys()) if (!sources.has(name) && name === skillNameOf(name)) this.remove(name);
    this.state.write({ sources: Object.fromEntries(sources) });
  }

  private write(name: string, { bytes, description }: Prompt): void {
    const skill = join(this.folder, name);
    if (namesIn(skill).includes('SKILL.md') && !existsSync(join(skill, MARK)))
      throw new Error(`${skill} is a skill of your own`);
    const text = skillText(name, decodeText(bytes), description);
    // The mark comes first, so that a concurrent run never takes the skill for the user's.
    if (!existsSync(join(skill, MARK))) writePrivately(join(skill, MARK), sha256(text));
    this.tellOf(this.files.write(policyOf(skill), SKILL_POLICY, POLICY_OWNERSHIP));
    this.tellOf(this.files.write(join(skill, 'SKILL.md'), text, ownershipOf(skill)));
    writePrivately(join(skill, MARK), sha256(text));
  }

  private remove(name: string): void {
    const skill = join(this.folder, name);
    if (!existsSync(join(skill, MARK))) return;
    const policy = policyOf(skill);
    for (const [path, ownership] of [
      [join(skill, 'SKILL.md'), ownershipOf(skill)],
      [policy, POLICY_OWNERSHIP],
    ] as const)
      if (!this.files.isOffLimits(path, ownership)) this.tellOf(this.files.remove(path, ownership).backup);
    rmSync(join(skill, MARK), { force: true });
    for (const folder of [dirname(policy), skill])
      if (existsSync(folder) && namesIn(folder).length === 0) rmdirSync(folder);
  }

  private tellOf(backup: string | undefined): void {
    if (backup)
      this.notify(
        `cdx makes that skill from a slash command in prompts/, so edit it there. Your changes are saved as ${backup}`,
      );
  }
}
