import { attachmentNote, memoryBlock, type TurnInput } from '@codex-fleet/contracts/gateway';
import type { UserInput } from '@codex-fleet/protocol';
import { Injectable } from '@nestjs/common';
import { Codex } from '../../platform/codex/codex';
import { GatewayError, invalid } from '../../platform/http/gateway-error';
import { AttachmentStore } from '../attachments/attachment-store';
import { MemoryFile } from '../memory/memory-file';
import { ThreadCatalogue } from '../threads/thread-catalogue';

const text = (content: string): UserInput => ({ type: 'text', text: content, text_elements: [] });

/** Turns a caller's input into Codex's. A caller never names a path: attachments go by id, and skills by name. */
@Injectable()
export class TurnInputs {
  constructor(
    private readonly codex: Codex,
    private readonly catalogue: ThreadCatalogue,
    private readonly attachments: AttachmentStore,
    private readonly memory: MemoryFile,
  ) {}

  async resolve(threadId: string, inputs: TurnInput[]): Promise<UserInput[]> {
    const isBlank = (input: TurnInput) => input.type === 'memory' || (input.type === 'text' && !input.text.trim());
    if (inputs.every(isBlank)) throw invalid('input must not be blank');
    return (await Promise.all(inputs.map((input) => this.resolveOne(threadId, input)))).flat();
  }

  private async resolveOne(threadId: string, input: TurnInput): Promise<UserInput | []> {
    if (input.type === 'text') return text(input.text);
    if (input.type === 'skill') return this.skill(threadId, input.name);
    if (input.type === 'memory') {
      const facts = this.memory.facts((await this.catalogue.read(threadId)).cwd);
      return facts.length > 0 ? text(memoryBlock(facts)) : [];
    }
    const { path, isImage } = await this.attachments.use(input.attachment_id);
    return isImage ? { type: 'localImage', path } : text(attachmentNote(path));
  }

  private async skill(threadId: string, name: string): Promise<UserInput> {
    const { cwd } = await this.catalogue.read(threadId);
    const { data } = await this.codex.request('skills/list', { cwds: [cwd], forceReload: true });
    const skill = data[0]?.skills.find((each) => each.name === name && each.enabled);
    if (!skill) throw new GatewayError('NOT_FOUND', `Skill not found: ${name}`);
    return { type: 'skill', name, path: skill.path };
  }
}
