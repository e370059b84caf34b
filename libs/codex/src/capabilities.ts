import { isAtLeast, isCodexVersion } from './version';

/** The first Codex that was seen to do each thing. No other file names a version. */
export const CODEX_SINCE = {
  /** Takes a profile from `<name>.config.toml`. Before, only from `[profiles.<name>]` in config.toml. */
  profileFiles: '0.134.0',
  /** Reads a renewed brokered auth.json at a 401. */
  renewedToken: '0.144.0',
  /** Records in the rollout why a turn failed. Before, such a turn only ends with no message. */
  errorsInRollout: '0.145.0',
  /** Sends no login to a provider that does not ask for it. Before, one with no key of its own gets it. */
  keylessProviders: '0.149.0',
  /** Writes a `token_usage_record` for each response. Before, only running totals. */
  usageRecords: '0.153.0',
  /** Saves a thread before its first turn, and unloads one when asked to. The gateway needs both. */
  gateway: '0.154.0',
  /** Sends the flex tier with any model. Before, only if its catalog offers it, as with other tiers. */
  flexTier: '0.160.1',
  /** Names the service tier in a new thread's rollout. */
  tierInRollout: '0.163.0',
  /** Calls a hook after each response, which is how an `--ephemeral` run is counted. */
  usageHook: '0.168.0',
} as const;

export type Capability = keyof typeof CODEX_SINCE;

export const OLDEST_SUPPORTED_CODEX = CODEX_SINCE.renewedToken;

/** False for a version that is not known. */
export const codexCan = (version: string | undefined, capability: Capability): boolean =>
  isAtLeast(version, CODEX_SINCE[capability]);

/** False for a version that is not known too, which is more likely new than old. */
export const codexLacks = (version: string | undefined, capability: Capability): boolean =>
  isCodexVersion(version) && !codexCan(version, capability);
