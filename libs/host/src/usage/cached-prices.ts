import { costOf, type HostPrices, priceNamesOf, totalOf, type UsageEntryRequest } from '@codex-fleet/contracts';
import { isJsonObject, textOf } from '@codex-fleet/util/json';
import { StateFile } from '../machine/state-file';

const NO_PRICES = '0'.repeat(64);

/** The fleet's prices, so that a host can say what a run has cost without asking. */
export class CachedPrices {
  private readonly file: StateFile;

  constructor(codexHome: string) {
    this.file = new StateFile(codexHome, 'prices');
  }

  hash(): string {
    return /^[0-9a-f]{64}$/.exec(textOf(this.file.read().sha256) ?? '')?.[0] ?? NO_PRICES;
  }

  save(prices: HostPrices): void {
    this.file.write(prices);
  }

  /** In millionths, by the server's own rule. Undefined for an entry that has no price. */
  costsOf(entries: UsageEntryRequest[]): (number | undefined)[] {
    const { models } = this.file.read();
    const prices = new Map(Object.entries((isJsonObject(models) ? models : {}) as HostPrices['models']));
    return entries.map(({ model, service_tier, input, cached, cache_write, output }) => {
      const price = priceNamesOf(model ?? '').flatMap((name) => prices.get(name) ?? [])[0];
      const tokens = {
        input: Number(input),
        cached: Number(cached),
        cache_write: Number(cache_write),
        output: Number(output),
      };
      const cost = price && costOf(price, tokens, service_tier ?? null);
      return cost && totalOf(cost);
    });
  }
}
