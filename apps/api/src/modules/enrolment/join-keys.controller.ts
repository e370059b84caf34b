import { Coerce } from '@codex-fleet/backend/dto';
import { IsFlag, IsInteger, IsLine, MustBe, Optional, trimmed } from '@codex-fleet/backend/fields';
import {
  type CreateJoinKeyRequest,
  type CreateJoinKeyResponse,
  JOIN_KEY_HOURS,
  type JoinKeysResponse,
  type RevokeJoinKeyResponse,
} from '@codex-fleet/contracts';
import { Body, Controller, Delete, Get, Post, Query, Req } from '@nestjs/common';
import type { Request } from 'express';
import { IdParam } from '../../platform/http/id-param';
import { CommandAddresses } from '../addresses/command-address';
import { JoinKeysService } from './join-keys.service';

const toNumber = (value: unknown) => (typeof trimmed(value) === 'string' ? Number(value) : trimmed(value));
const isLifetime = (hours: unknown) => typeof hours === 'number' && hours > 0 && hours <= JOIN_KEY_HOURS.most;

class CreateJoinKeyDto implements CreateJoinKeyRequest {
  @IsLine(100) name!: string;
  @Optional() @IsFlag() ephemeral?: boolean;
  @Optional() @IsInteger(1) max_uses?: number;
  @Optional()
  @Coerce(toNumber)
  @MustBe(`a number above 0, and at most ${JOIN_KEY_HOURS.most}`, isLifetime, { type: Number })
  expires_in_hours?: number;
  @Optional() @IsLine(512) address?: string;
}

class RevokeQuery {
  @Optional() @IsFlag() remove_hosts = false;
}

@Controller('admin/join-keys')
export class JoinKeysController {
  constructor(
    private readonly keys: JoinKeysService,
    private readonly addresses: CommandAddresses,
  ) {}

  /** Every join key, with its hosts and what they have spent, and without the key itself. */
  @Get()
  async list(): Promise<JoinKeysResponse> {
    return { join_keys: await this.keys.list() };
  }

  /** Makes a join key and its command. Only this answer has the key. */
  @Post()
  async create(@Body() body: CreateJoinKeyDto, @Req() request: Request): Promise<CreateJoinKeyResponse> {
    return this.keys.create(body, await this.addresses.choose(request, body.address));
  }

  /** Revokes a join key. Its hosts stay, unless `remove_hosts` is set. */
  @Delete(':id')
  revoke(@IdParam() id: number, @Query() { remove_hosts }: RevokeQuery): Promise<RevokeJoinKeyResponse> {
    return this.keys.revoke(id, remove_hosts);
  }
}
