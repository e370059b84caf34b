import { Injectable } from '@nestjs/common';
import { Config } from '../../platform/config/config';
import { OutsideError } from '../../platform/outside/outside-error';
import { OutsideService } from '../../platform/outside/outside.service';
import { parseReading, type Reading } from './reading';

/** Asks ChatGPT how much of the account's quota is used. */
@Injectable()
export class QuotaClient {
  constructor(
    private readonly config: Config,
    private readonly outside: OutsideService,
  ) {}

  async read(
    { accessToken, accountId, isFedRamp }: { accessToken: string; accountId?: string; isFedRamp: boolean },
    signal: AbortSignal,
  ): Promise<{ reading: Reading; createdAt: number }> {
    const { CHATGPT_BASE_URL, CHATGPT_USAGE_TIMEOUT } = this.config.env;
    const body = await this.outside.json({
      service: 'ChatGPT',
      url: `${CHATGPT_BASE_URL.replace(/\/+$/, '')}/wham/usage`,
      headers: {
        Authorization: `Bearer ${accessToken}`,
        'User-Agent': 'codex-auth',
        ...(accountId && { 'ChatGPT-Account-Id': accountId }),
        ...(isFedRamp && { 'X-OpenAI-Fedramp': 'true' }),
      },
      timeoutSeconds: CHATGPT_USAGE_TIMEOUT,
      maxMiB: 1,
      signal,
    });
    const createdAt = Date.now();
    const reading = parseReading(body, createdAt);
    if (!reading) throw new OutsideError("ChatGPT's answer holds no quota that can be read");
    return { reading, createdAt };
  }
}
