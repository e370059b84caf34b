import { IsFlag, Optional } from '@codex-fleet/backend/fields';
import type { ListFoldersResponse, ListModelsResponse, ListSkillsResponse } from '@codex-fleet/contracts/gateway';
import { snakeKeys } from '@codex-fleet/protocol';
import { Controller, Get, Query } from '@nestjs/common';
import { readdir } from 'node:fs/promises';
import { Codex } from '../../platform/codex/codex';
import { redactText } from '../../platform/codex/redact';
import { Workspace } from '../../platform/config/workspace';
import { FolderDto, PageDto } from '../../platform/http/inputs';

const MAX_FOLDERS = 1000;

class ListModelsDto extends PageDto {
  @Optional() @IsFlag() include_hidden = false;
}

@Controller('api/v2')
export class CatalogueController {
  constructor(
    private readonly codex: Codex,
    private readonly workspace: Workspace,
  ) {}

  /** Pages through the models, each with the efforts that it takes. */
  @Get('models')
  async models(@Query() { limit, cursor, include_hidden }: ListModelsDto): Promise<ListModelsResponse> {
    return snakeKeys(await this.codex.request('model/list', { limit, cursor, includeHidden: include_hidden }));
  }

  /** Lists the skills that a thread in a folder has. */
  @Get('skills')
  async skills(@Query() query: FolderDto): Promise<ListSkillsResponse> {
    const cwd = this.workspace.require(query.cwd);
    const [entry] = (await this.codex.request('skills/list', { cwds: [cwd], forceReload: true })).data;
    const errors = entry?.errors.map(({ path, message }) => ({ path, message: redactText(message) })) ?? [];
    return { cwd, data: snakeKeys(entry?.skills ?? []), errors };
  }

  /** Lists the first 1,000 folders in a folder of the workspace. */
  @Get('folders')
  async folders(@Query() query: FolderDto): Promise<ListFoldersResponse> {
    const cwd = this.workspace.require(query.cwd);
    const entries = await readdir(cwd, { withFileTypes: true }).catch(() => []);
    const names = entries.flatMap((entry) => (entry.isDirectory() && !entry.name.startsWith('.') ? entry.name : []));
    return { cwd, folders: names.sort().slice(0, MAX_FOLDERS) };
  }
}
