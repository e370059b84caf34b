import { IsLine, IsMatching } from '@codex-fleet/backend/fields';
import type { MemoryFactRequest, MemoryResponse } from '@codex-fleet/contracts/gateway';
import { Body, Controller, Delete, Get, Query } from '@nestjs/common';
import { Action, FolderDto } from '../../platform/http/inputs';
import { MemoryFile } from './memory-file';

class NewFactDto extends FolderDto implements MemoryFactRequest {
  @IsLine(4000) fact!: string;
}

/** Whatever an editor has put in the file can be removed. */
export class OldFactDto extends FolderDto implements MemoryFactRequest {
  @IsMatching('a text', /^/) fact!: string;
}

@Controller('api/v2/memory')
export class MemoryController {
  constructor(private readonly memory: MemoryFile) {}

  /** Lists a project's memory facts. */
  @Get()
  list(@Query() { cwd }: FolderDto): MemoryResponse {
    return { facts: this.memory.facts(cwd) };
  }

  /** Adds one. */
  @Action()
  add(@Body() { cwd, fact }: NewFactDto): MemoryResponse {
    return { facts: this.memory.add(cwd, fact) };
  }

  /** Removes one, if it is there. */
  @Delete()
  remove(@Body() { cwd, fact }: OldFactDto): MemoryResponse {
    return { facts: this.memory.remove(cwd, fact) };
  }
}
