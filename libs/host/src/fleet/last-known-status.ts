import { isCodexVersion } from '@codex-fleet/codex';
import type { SyncResponse, WrapperSettings } from '@codex-fleet/contracts';
import { type JsonObject, textOf } from '@codex-fleet/util/json';

/** What the fleet last said of this host, which is what holds while it cannot be reached. */
export interface LastKnownStatus {
  secure: boolean;
  silent: boolean;
  currency: string;
  model: string | null;
  effort: string | null;
  codexVersion: string | null;
  isPinned: boolean;
  killSwitch: boolean;
  /** The fleet has asked for a pause until then. */
  backOffUntil: number;
}

export const statusFromSync = ({ host, versions, cdx_silent, currency }: SyncResponse): LastKnownStatus => ({
  secure: host.secure,
  silent: cdx_silent,
  currency,
  model: host.model_override,
  effort: host.reasoning_effort_override,
  // It becomes a folder's name and an argument of npm's.
  codexVersion: isCodexVersion(versions.client_version) ? versions.client_version : null,
  isPinned: versions.client_version_source === 'locked',
  killSwitch: false,
  backOffUntil: 0,
});

export function restoreStatus(saved: JsonObject, baked: WrapperSettings): LastKnownStatus {
  const isKnown = saved.secure !== undefined;
  return {
    secure: saved.secure !== false,
    silent: saved.silent === true,
    currency: textOf(saved.currency) ?? 'USD',
    model: isKnown ? (textOf(saved.model) ?? null) : baked.modelOverride,
    effort: isKnown ? (textOf(saved.effort) ?? null) : baked.reasoningEffortOverride,
    codexVersion: isCodexVersion(saved.codexVersion) ? saved.codexVersion : null,
    isPinned: saved.isPinned === true,
    killSwitch: saved.killSwitch === true,
    backOffUntil: Number(saved.backOffUntil) || 0,
  };
}
