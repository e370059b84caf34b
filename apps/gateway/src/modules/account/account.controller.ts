import { IsLine, IsOneOf } from '@codex-fleet/backend/fields';
import type {
  AccountUsageResponse,
  CodexAccountResponse,
  ConsumeResetRequest,
  ConsumeResetResponse,
  NudgeEmailRequest,
  NudgeEmailResponse,
  RateLimitsResponse,
} from '@codex-fleet/contracts/gateway';
import { type Account, snakeKeys } from '@codex-fleet/protocol';
import { Body, Controller, Get } from '@nestjs/common';
import { Codex } from '../../platform/codex/codex';
import { Action } from '../../platform/http/inputs';

class ConsumeResetDto implements ConsumeResetRequest {
  @IsLine(200) idempotency_key!: string;
}

class NudgeEmailDto implements NudgeEmailRequest {
  @IsOneOf(['credits', 'usage_limit']) credit_type!: NudgeEmailRequest['credit_type'];
}

function accountView(account: Account): CodexAccountResponse['account'] {
  if (account.type !== 'amazonBedrock') return snakeKeys(account);
  return {
    ...snakeKeys(account),
    credential_source: account.usesCodexManagedCredentials ? 'codexManaged' : 'awsManaged',
  };
}

@Controller('api/v2/account')
export class AccountController {
  constructor(private readonly codex: Codex) {}

  /** Says who is signed in. It never refreshes a token. */
  @Get()
  async read(): Promise<CodexAccountResponse> {
    const { account, requiresOpenaiAuth } = await this.codex.request('account/read', {});
    return { account: account && accountView(account), requires_openai_auth: requiresOpenaiAuth };
  }

  /** Reads ChatGPT's quota windows, and the earned resets. */
  @Get('rate-limits')
  async rateLimits(): Promise<RateLimitsResponse> {
    return snakeKeys(await this.codex.request('account/rateLimits/read', {}));
  }

  /** Reads the account's tokens by day. */
  @Get('usage')
  async usage(): Promise<AccountUsageResponse> {
    return snakeKeys(await this.codex.request('account/usage/read', {}));
  }

  /** Spends one earned reset. */
  @Action('reset-credits/consume')
  consumeReset(@Body() body: ConsumeResetDto): Promise<ConsumeResetResponse> {
    return this.codex.request('account/rateLimitResetCredit/consume', { idempotencyKey: body.idempotency_key });
  }

  /** Has ChatGPT email the workspace's owner about credits or a usage limit. */
  @Action('nudge-email')
  nudge(@Body() body: NudgeEmailDto): Promise<NudgeEmailResponse> {
    return this.codex.request('account/sendAddCreditsNudgeEmail', { creditType: body.credit_type });
  }
}
