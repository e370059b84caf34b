import { BodyIs } from '@codex-fleet/backend/body-is';
import { Aliases, toDto } from '@codex-fleet/backend/dto';
import { IsLine, Optional } from '@codex-fleet/backend/fields';
import type {
  WebUiMessages,
  WebUiOk,
  WebUiPathRequest,
  WebUiProjects,
  WebUiResumed,
  WebUiSessions,
} from '@codex-fleet/contracts/gateway';
import { Body, Controller, Delete, Get, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { isDeepStrictEqual } from 'node:util';
import { invalid } from '../../platform/http/gateway-error';
import { Action, IsPath } from '../../platform/http/inputs';
import { OK } from '../../platform/http/webui-answers';
import { Transcripts } from '../transcripts/transcripts';
import { Conversation } from './conversation';
import { ProjectHistory } from './project-history';
import { type Session, SessionFiles } from './session-files';

class PathDto implements WebUiPathRequest {
  @IsPath() @Aliases('resume_path') path!: string;
}

class SearchDto {
  @Optional() @IsLine(1000) search?: string;
}

@Controller()
@ApiTags('WebUI')
export class SessionFilesController {
  constructor(
    private readonly conversation: Conversation,
    private readonly files: SessionFiles,
    private readonly history: ProjectHistory,
    private readonly transcripts: Transcripts,
  ) {}

  /** Lists the session files, or those whose name or messages hold `search`. */
  @Get('sessions')
  async list(@Query() { search }: SearchDto): Promise<WebUiSessions> {
    return { sessions: await this.files.list(search), current: (await this.conversation.current())?.path ?? null };
  }

  /** Reads the last 100 messages of the current session. */
  @Get('session-messages')
  async messages(): Promise<WebUiMessages> {
    const session = await this.conversation.current();
    return { messages: session ? await this.files.lastMessages(session.path) : [] };
  }

  /** Downloads a session's messages as Markdown. */
  @Get('export')
  export(@Query() { path }: PathDto, @Res() response: Response): Promise<void> {
    return this.transcripts.send(response, this.files.open(path).path);
  }

  /** Makes a session the current one. With a null path, the next message starts a new one. */
  @Action('resume')
  @BodyIs('WebUiPathRequest')
  async resume(@Body() body: unknown): Promise<WebUiResumed> {
    const session = isDeepStrictEqual(body, { path: null }) ? undefined : this.resumable(body);
    await this.conversation.resume(session);
    return { ...OK, resume_path: session?.path ?? null };
  }

  /** Deletes a session for good. */
  @Delete('session')
  async delete(@Body() { path }: PathDto): Promise<WebUiOk> {
    await this.conversation.delete(this.files.open(path));
    return OK;
  }

  /** Lists the sessions that this API has used, by folder. */
  @Get('projects')
  projects(): WebUiProjects {
    return { groups: this.history.groups() };
  }

  /** Takes a session off that list, and keeps its file. */
  @Delete('project-history')
  forget(@Body() { path }: PathDto): WebUiOk {
    this.history.forget(path);
    return OK;
  }

  /** This route has one answer for every fault of a path. */
  private resumable(body: unknown): Session {
    try {
      return this.files.open(toDto(PathDto, body).path);
    } catch {
      throw invalid('Invalid resume path');
    }
  }
}
