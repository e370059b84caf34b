import { IsLine, IsOneOf } from '@codex-fleet/backend/fields';
import type {
  AccountResponse,
  ModelsResponse,
  NudgeReason,
  NudgeResponse,
  RedeemResetResponse,
} from '@codex-fleet/contracts';
import { Body, Controller, Get, Post } from '@nestjs/common';
import { AccountService } from './account.service';

class RedeemResetDto {
  @IsLine(128) idempotency_key!: string;
}

class NudgeDto {
  @IsOneOf(['credits', 'usage_limit']) reason!: NudgeReason;
}

@Controller('admin')
export class AccountController {
  constructor(private readonly account: AccountService) {}

  /** The account's daily tokens and earned resets, as ChatGPT had them at most 5 minutes ago. */
  @Get('chatgpt/account')
  get(): Promise<AccountResponse> {
    return this.account.read();
  }

  /** Spends one earned reset of the quota. A repeat with the same key spends no other. */
  @Post('chatgpt/account/reset')
  redeem(@Body() { idempotency_key }: RedeemResetDto): Promise<RedeemResetResponse> {
    return this.account.redeem(idempotency_key);
  }

  /** Has ChatGPT email the workspace's owner about credits or a usage limit. */
  @Post('chatgpt/account/nudge')
  nudge(@Body() { reason }: NudgeDto): Promise<NudgeResponse> {
    return this.account.nudge(reason);
  }

  /** The models that the runner's Codex knows, with their reasoning efforts. */
  @Get('models')
  models(): Promise<ModelsResponse> {
    return this.account.models();
  }
}
