import { IsLine } from '@codex-fleet/backend/fields';
import { toDto } from '@codex-fleet/backend/dto';
import { BodyIs } from '@codex-fleet/backend/body-is';
import type { JoinRequest, JoinResponse } from '@codex-fleet/contracts';
import type { JsonObject } from '@codex-fleet/util/json';
import { Body, Controller, Get, Headers, Post, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Public } from '../../platform/access/route-decorators';
import { ClientAddress } from '../../platform/http/caller';
import { CountsItself } from '../../platform/rate-limit/global-limit.guard';
import { RateLimitsService } from '../../platform/rate-limit/rate-limits.service';
import { CommandAddresses } from '../addresses/command-address';
import { failingScript } from '../releases/shell';
import { Installer, sendScript } from './installer';
import { JoinService } from './join.service';

class JoinDto implements JoinRequest {
  /** It leaves room for a suffix. */
  @IsLine(240) name!: string;
}

@Controller('join')
export class JoinController {
  constructor(
    private readonly joins: JoinService,
    private readonly installer: Installer,
    private readonly addresses: CommandAddresses,
    private readonly limits: RateLimitsService,
  ) {}

  /** The installer for a join key, which it reads from CDX_JOIN_KEY. */
  @Get()
  @Public()
  @CountsItself()
  async script(
    @Req() request: Request,
    @ClientAddress() ip: string | undefined,
    @Res() response: Response,
  ): Promise<void> {
    await this.limits.countJoin(ip);
    const address = await this.addresses.calledBy(request);
    if (address.warning) sendScript(response, 422, failingScript(address.warning));
    else sendScript(response, 200, await this.installer.script(address));
  }

  /** Makes a new host, for a caller with a join key. */
  @Post()
  @Public()
  @CountsItself()
  @BodyIs('JoinRequest')
  async join(
    @Headers('x-join-key') secret: string | undefined,
    @Body() body: JsonObject,
    @ClientAddress() ip: string | undefined,
  ): Promise<JoinResponse> {
    // First, so that a bad body is counted too.
    const key = await this.joins.admit(secret ?? '', ip);
    return this.joins.join(key, toDto(JoinDto, body).name, ip);
  }
}
