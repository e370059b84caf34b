import { toDto } from '@codex-fleet/backend/dto';
import { IsFlag, IsLine, MustBe, Optional } from '@codex-fleet/backend/fields';
import type {
  DetectImportsRequest,
  DetectImportsResponse,
  ImportHistoryResponse,
  ImportProgress,
  MigrationChoice,
  StartImportRequest,
  StartImportResponse,
} from '@codex-fleet/contracts/gateway';
import { snakeKeys } from '@codex-fleet/protocol';
import { isJsonObject } from '@codex-fleet/util/json';
import { Body, Controller, Get, Param } from '@nestjs/common';
import { Codex } from '../../platform/codex/codex';
import { Action, IsListOf, IsPath, IsPathList } from '../../platform/http/inputs';
import { ImportsService } from './imports.service';

class DetectDto implements DetectImportsRequest {
  @Optional() @IsFlag() include_home = false;
  @Optional() @IsPathList() cwds?: string[];
}

class ChoiceDto implements MigrationChoice {
  @IsLine(100) item_type!: MigrationChoice['item_type'];
  @Optional() @IsPath() cwd?: string;
  @Optional() @MustBe('an object', isJsonObject) details?: object;
}

class StartImportDto implements StartImportRequest {
  @IsListOf('MigrationChoice', (entry, path) => toDto(ChoiceDto, entry, path), 'migration_items')
  migration_items!: MigrationChoice[];
  @Optional() @IsLine(100) source?: string;
}

@Controller('api/v2/external-agents')
export class ImportsController {
  constructor(
    private readonly imports: ImportsService,
    private readonly codex: Codex,
  ) {}

  /** Finds what can be imported from another agent, in the home folder and in these folders. */
  @Action('detect')
  async detect(@Body() body: DetectDto): Promise<DetectImportsResponse> {
    return snakeKeys(await this.imports.detect(body));
  }

  /** Starts importing detected items. The global stream tells of its progress. */
  @Action('imports')
  async start(@Body() body: StartImportDto): Promise<StartImportResponse> {
    return { import_id: await this.imports.start(body) };
  }

  /** Lists the finished imports. */
  @Get('imports')
  async history(): Promise<ImportHistoryResponse> {
    return snakeKeys(await this.codex.request('externalAgentConfig/import/readHistories', undefined));
  }

  /** Reads the progress of a recent import. */
  @Get('imports/:import_id')
  progress(@Param('import_id') importId: string): ImportProgress {
    return this.imports.progress(importId);
  }
}
