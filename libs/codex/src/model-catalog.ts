import { objectOf, parseJsonObject, textOf } from '@codex-fleet/util/json';
import { join } from 'node:path';

/** The service tiers that each model offers, by the model's name. */
export type TiersByModel = Record<string, string[]>;

/** Where Codex keeps the catalog that it last fetched. Its entries win over those that Codex comes with. */
export const modelsCachePath = (codexHome: string): string => join(codexHome, 'models_cache.json');

/** Reads that file, or what `codex debug models` prints. A model that does not list its tiers is left out. */
export function tiersInCatalog(json: string): TiersByModel {
  const { models } = parseJsonObject(json) ?? {};
  return Object.fromEntries(
    (Array.isArray(models) ? models : []).flatMap((model) => {
      const { slug, service_tiers: tiers } = objectOf(model);
      if (typeof slug !== 'string' || !Array.isArray(tiers)) return [];
      return [[slug, tiers.flatMap((tier) => textOf(objectOf(tier).id) ?? [])]];
    }),
  );
}

/** As Codex finds a model's entry: the longest name that the model's begins with, after any `vendor/`. */
export function catalogNameOf(model: string, names: string[]): string | undefined {
  const bare = model.replace(/^[\w-]+\//, '');
  return names.filter((name) => bare.startsWith(name)).sort((a, b) => b.length - a.length)[0];
}
