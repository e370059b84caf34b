import type { ListModelsResponse, ListSkillsResponse } from '@codex-fleet/contracts/gateway';
import { snakeKeys } from '@codex-fleet/protocol';
import { IsFlag, Optional } from '@codex-fleet/service/fields';
import { Controller, Get, Query } from '@nestjs/common';
import { Codex } from '../codex/codex';
import { Workspace } from '../config/workspace';
import { IsPath, PageDto } from '../http/inputs';

class ListModelsDto extends PageDto {
  @Optional() @IsFlag() include_hidden = false;
}

class ListSkillsDto {
  @Optional() @IsPath() cwd?: string;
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
  async skills(@Query() query: ListSkillsDto): Promise<ListSkillsResponse> {
    const cwd = this.workspace.require(query.cwd);
    const [entry] = (await this.codex.request('skills/list', { cwds: [cwd], forceReload: true })).data;
    return { cwd, data: snakeKeys(entry?.skills ?? []), errors: entry?.errors ?? [] };
  }
}
