import { BodyIs } from '@codex-fleet/backend/body-is';
import type { MemoryResponse, WebUiConfig, WebUiOk, WebUiResumed } from '@codex-fleet/contracts/gateway';
import { isJsonObject, objectOf } from '@codex-fleet/util/json';
import { Body, Controller, Delete, Get, Put, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { invalid } from '../../platform/http/gateway-error';
import { Action } from '../../platform/http/inputs';
import { MISSING_TEXT, OK } from '../../platform/http/webui-answers';
import { MemoryFile } from '../memory/memory-file';
import { OldFactDto } from '../memory/memory.controller';
import { Broadcaster } from './broadcaster';
import { Conversation } from './conversation';
import { WebUiSettings } from './webui-settings';

const MAX_TEXT_LENGTH = 16_384;

@Controller()
@ApiTags('WebUI')
export class ConversationController {
  constructor(
    private readonly conversation: Conversation,
    private readonly broadcaster: Broadcaster,
    private readonly settings: WebUiSettings,
    private readonly memory: MemoryFile,
  ) {}

  /** The current thread's server-sent events. See WebUiEvents. */
  @Get('events')
  async events(@Res() response: Response): Promise<void> {
    this.broadcaster.serve(response, await this.conversation.status());
  }

  /** Sends a message, with the memory facts, to the current thread or a new one. */
  @Action('message')
  @BodyIs('WebUiMessageRequest')
  async message(@Body() body: unknown): Promise<WebUiOk> {
    const { text } = objectOf(body);
    if (typeof text !== 'string' || !text.trim()) throw invalid(MISSING_TEXT);
    if (Array.from(text.slice(0, 2 * MAX_TEXT_LENGTH + 1)).length > MAX_TEXT_LENGTH)
      throw invalid(`text can be at most ${MAX_TEXT_LENGTH} characters long`);
    await this.conversation.send(text);
    return OK;
  }

  /** Stops the current thread, and starts it again with the current config. */
  @Action('restart')
  async restart(): Promise<WebUiResumed> {
    await this.conversation.restart();
    return { ...OK, resume_path: (await this.conversation.current())?.path ?? null };
  }

  /** Stops the current thread. The next message starts it again. */
  @Action('shutdown')
  async shutDown(@Res() response: Response): Promise<void> {
    await this.conversation.shutDown();
    response.type('text').send('OK');
  }

  /** Reads this API's own config. */
  @Get('config')
  readConfig(): Promise<WebUiConfig> {
    return this.settings.read();
  }

  /** Replaces it, from the thread's next start on. A key that is left out goes back to its default. */
  @Put('config')
  @BodyIs('WebUiConfig')
  async writeConfig(@Body() body: unknown): Promise<WebUiOk> {
    if (!isJsonObject(body)) throw invalid('body must be a JSON object');
    this.settings.replace(body);
    await this.conversation.announce();
    return OK;
  }

  /** Lists the memory facts of the current thread's folder. */
  @Get('memory')
  readMemory(): MemoryResponse {
    return { facts: this.memory.facts(this.conversation.cwd) };
  }

  /** Removes one, if it is there. */
  @Delete('memory')
  forget(@Body() { fact }: OldFactDto): WebUiOk {
    this.memory.remove(this.conversation.cwd, fact);
    return OK;
  }
}
