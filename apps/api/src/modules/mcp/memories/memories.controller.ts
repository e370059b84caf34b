import { toDto } from '@codex-fleet/backend/dto';
import type {
  DeletedResponse,
  DeleteMemoryResponse,
  RetrieveMemoryResponse,
  SearchMemoriesResponse,
  StoreMemoryResponse,
} from '@codex-fleet/contracts';
import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { IdParam } from '../../../platform/http/id-param';
import { CurrentHost, HostRoute } from '../../hosts/host-key.guard';
import type { Host } from '../../hosts/host.entity';
import { BrowseMemoriesQuery, MemoryIdDto, SearchMemoriesDto, StoreMemoryDto } from './memories.dto';
import { MemoriesService } from './memories.service';
import { MemorySearchService } from './memory-search.service';

@Controller()
export class MemoriesController {
  constructor(
    private readonly memories: MemoriesService,
    private readonly searcher: MemorySearchService,
  ) {}

  /** Saves a memory for this host, in place of any with the same id. */
  @Post('mcp/memories/store')
  @HostRoute()
  store(@CurrentHost() host: Host, @Body() body: StoreMemoryDto): Promise<StoreMemoryResponse> {
    return this.memories.store(host.id, body);
  }

  /** One of this host's memories. */
  @Post('mcp/memories/retrieve')
  @HostRoute()
  retrieve(@CurrentHost() host: Host, @Body() { id }: MemoryIdDto): Promise<RetrieveMemoryResponse> {
    return this.memories.retrieve(host.id, id);
  }

  /** This host's memories, best match first. An empty query lists the newest. */
  @Post('mcp/memories/search')
  @HostRoute()
  search(@CurrentHost() host: Host, @Body() body: SearchMemoriesDto): Promise<SearchMemoriesResponse> {
    return this.searcher.search(host.id, body);
  }

  /** Deletes one of this host's memories. */
  @Post('mcp/memories/delete')
  @HostRoute()
  remove(@CurrentHost() host: Host, @Body() { id }: MemoryIdDto): Promise<DeleteMemoryResponse> {
    return this.memories.remove(host.id, id);
  }

  /** Deletes one of this host's memories. */
  @Delete('mcp/memories/:id')
  @HostRoute()
  removeByPath(@CurrentHost() host: Host, @Param('id') id: string): Promise<DeleteMemoryResponse> {
    return this.remove(host, toDto(MemoryIdDto, { id }));
  }

  /** Searches the memories of all hosts, or of one. */
  @Get('admin/mcp/memories')
  browse(@Query() query: BrowseMemoriesQuery): Promise<SearchMemoriesResponse> {
    return this.searcher.browse(query);
  }

  /** Deletes a memory by its `record_id`. */
  @Delete('admin/mcp/memories/:id')
  async removeAsAdmin(@IdParam() id: number): Promise<DeletedResponse> {
    await this.memories.removeAsAdmin(id);
    return { deleted: id };
  }
}
