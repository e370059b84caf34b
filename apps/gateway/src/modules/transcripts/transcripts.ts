import { historyPartsOf, type Message, readMessages, rolloutFinder } from '@codex-fleet/codex';
import { withoutMemory } from '@codex-fleet/contracts/gateway';
import { Injectable } from '@nestjs/common';
import type { Response } from 'express';
import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { GatewayConfig } from '../../platform/config/gateway-config';

const HEADINGS = { user: 'You', assistant: 'Codex' };

/** Conversations as their rollouts have them, whatever their size. */
@Injectable()
export class Transcripts {
  constructor(private readonly config: GatewayConfig) {}

  /** @param find a caller that reads many shares one, so that the rollouts are listed once */
  async *messages(path: string, find = rolloutFinder(this.config.codexHome)): AsyncGenerator<Message> {
    for await (const { role, text } of readMessages(path, find))
      yield { role, text: role === 'user' ? withoutMemory(text) : text };
  }

  /** The rollout, and the earlier ones whose history it goes on from. */
  filesOf(path: string): string[] {
    return historyPartsOf(path, rolloutFinder(this.config.codexHome)).map((part) => part.path);
  }

  /** Streams it as a Markdown download. */
  async send(response: Response, path: string, title = basename(path, '.jsonl')): Promise<void> {
    const messages = this.messages(path);
    response.attachment(`${basename(path, '.jsonl')}.md`);
    await pipeline(async function* () {
      yield `# ${title}\n`;
      for await (const { role, text } of messages) yield `\n## ${HEADINGS[role]}\n\n${text}\n`;
    }, response).catch(() => response.destroy());
  }
}
