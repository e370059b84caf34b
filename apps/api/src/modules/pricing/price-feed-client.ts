import type { ModelPrice } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { OutsideError } from '../../platform/outside/outside-error';
import { OutsideService } from '../../platform/outside/outside.service';
import { parsePriceFeed } from './price-feed';

@Injectable()
export class PriceFeedClient {
  constructor(private readonly outside: OutsideService) {}

  async read(url: string, currency: string, signal: AbortSignal): Promise<Map<string, ModelPrice>> {
    const feed = await this.outside.json({ service: 'The price feed', url, timeoutSeconds: 30, maxMiB: 16, signal });
    const prices = parsePriceFeed(feed, currency);
    if (prices.size === 0) throw new OutsideError(`The price feed holds no usable price in ${currency}`);
    return prices;
  }
}
