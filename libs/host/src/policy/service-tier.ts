import { catalogNameOf, codexLacks, type TiersByModel } from '@codex-fleet/codex';
import { textOf } from '@codex-fleet/util/json';
import { type Run, RunConfig } from './run-config';

/** The service tier that a run asks for. */
export interface RunTier {
  serviceTier: string | undefined;
  /** Whether each model in Codex's catalog offers it. Absent if the model makes no difference. */
  offeredBy?: Record<string, boolean>;
}

function hasFastMode({ line }: Run, config: RunConfig): boolean {
  // Whatever their order, --disable wins over --enable, and both win over -c.
  if (line.valuesOf('--disable').includes('fast_mode')) return false;
  return line.valuesOf('--enable').includes('fast_mode') || config.withProject('features', 'fast_mode') !== false;
}

/** @param catalog asked only if the run names a tier */
export function tierOf(run: Run, catalog: () => TiersByModel): RunTier {
  const config = new RunConfig(run);
  const setting = textOf(config.withProject('service_tier'));
  // As Codex names it in a request, and in a newer rollout.
  const serviceTier = setting === 'fast' ? 'priority' : setting;
  if (serviceTier === 'flex' && !codexLacks(run.codexVersion, 'flexTier')) return { serviceTier };
  if (serviceTier === undefined || !hasFastMode(run, config)) return { serviceTier: undefined };
  const models = Object.entries(catalog());
  // With no catalog to go by: nearly every model offers this tier, and nearly none another.
  if (models.length === 0) return { serviceTier: serviceTier === 'priority' ? serviceTier : undefined };
  return {
    serviceTier,
    offeredBy: Object.fromEntries(models.map(([name, tiers]) => [name, tiers.includes(serviceTier)])),
  };
}

/** What Codex sends with a model. One that is not known is taken for Codex's default, which its catalog lists first. */
export function tierSentWith({ serviceTier, offeredBy }: RunTier, model: string | undefined): string | undefined {
  if (!offeredBy) return serviceTier;
  const names = Object.keys(offeredBy);
  const name = model === undefined ? names[0] : catalogNameOf(model, names);
  return name !== undefined && offeredBy[name] ? serviceTier : undefined;
}
