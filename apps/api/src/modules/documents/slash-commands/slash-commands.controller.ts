import type {
  DeletedResponse,
  RetrieveSlashCommandResponse,
  SavedSlashCommand,
  SlashCommand,
  SlashCommandsResponse,
} from '@codex-fleet/contracts';
import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { joinedHostRefused } from '../../hosts/host-errors';
import { CurrentHost, HostRoute } from '../../hosts/host-key.guard';
import { hasJoined, type Host } from '../../hosts/host.entity';
import { AdminAuthor, type Author, hostAuthor } from '../store/author';
import { RetrieveSlashCommandDto, SlashCommandsQuery, StoreSlashCommandDto } from '../store/documents.dto';
import { SlashCommandsService } from './slash-commands.service';

@Controller()
export class SlashCommandsController {
  constructor(private readonly commands: SlashCommandsService) {}

  /** Every slash command. A retired one has a `deleted_at`. */
  @Get('slash-commands')
  @HostRoute()
  async list(): Promise<SlashCommandsResponse> {
    return { commands: await this.commands.list() };
  }

  /** One slash command's prompt, unless the caller's `sha256` shows that it has it. */
  @Post('slash-commands/retrieve')
  @HostRoute()
  retrieve(@CurrentHost() host: Host, @Body() body: RetrieveSlashCommandDto): Promise<RetrieveSlashCommandResponse> {
    return this.commands.retrieve(host, body);
  }

  /** Saves a slash command for the whole fleet. */
  @Post('slash-commands/store')
  @HostRoute()
  store(@CurrentHost() host: Host, @Body() body: StoreSlashCommandDto): Promise<SavedSlashCommand> {
    if (hasJoined(host)) throw joinedHostRefused();
    return this.commands.store(body, hostAuthor(host));
  }

  /** The slash commands, without the retired ones unless they are asked for. */
  @Get('admin/slash-commands')
  async listActive(@Query() { include_retired }: SlashCommandsQuery): Promise<SlashCommandsResponse> {
    return { commands: (await this.commands.list()).filter((command) => include_retired || !command.deleted_at) };
  }

  /** One slash command, with its prompt. */
  @Get('admin/slash-commands/:filename')
  get(@Param('filename') filename: string): Promise<SlashCommand> {
    return this.commands.get(filename);
  }

  /** Saves a slash command, and brings it back if it was retired. */
  @Post('admin/slash-commands/store')
  storeAsAdmin(@Body() body: StoreSlashCommandDto, @AdminAuthor() by: Author): Promise<SavedSlashCommand> {
    return this.commands.store(body, by);
  }

  /** Retires a slash command, which hosts then remove. */
  @Delete('admin/slash-commands/:filename')
  async retire(@Param('filename') filename: string, @AdminAuthor() by: Author): Promise<DeletedResponse> {
    await this.commands.retire(filename, by);
    return { deleted: filename };
  }
}
