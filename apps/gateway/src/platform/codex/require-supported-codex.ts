import { StartupError } from '@codex-fleet/backend/startup-error';
import { CODEX_SINCE, codexLacks } from '@codex-fleet/codex';

/** An older Codex starts well enough, and then loses new threads, or hangs on one that may write. */
export function requireSupportedCodex(version: string | undefined, program: string): void {
  if (!codexLacks(version, 'gateway')) return;
  throw new StartupError(
    `${program} is Codex ${String(version)}, which cannot save and unload threads as the gateway needs. ` +
      `Set CODEX_BIN to Codex ${CODEX_SINCE.gateway} or later, or unset it to use the bundled one.`,
  );
}
