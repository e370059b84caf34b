import { StartupError } from '@codex-fleet/backend/startup-error';
import type { WrapperSettings } from '@codex-fleet/contracts';
import { CdxLocation, MEMORY_SERVER_COMMAND, settingsEmbeddedIn } from '@codex-fleet/host';
import { readFileSync, realpathSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { GatewayConfig } from '../../platform/config/gateway-config';

export interface Enrolment {
  cdx: string;
  settings: WrapperSettings;
  /** The real path of that cdx, if it is recent enough to be Codex's memory server. */
  memoryServer?: string;
}

export function enrolmentIn(cdx: string): Enrolment | undefined {
  try {
    const program = readFileSync(cdx, 'utf8');
    const settings = settingsEmbeddedIn(program);
    return (
      settings && {
        cdx,
        settings,
        memoryServer: program.includes(MEMORY_SERVER_COMMAND) ? realpathSync(cdx) : undefined,
      }
    );
  } catch {
    return undefined;
  }
}

/** A host is enrolled if this user can read a `cdx`, which holds the fleet's address and the host's key. */
export function findEnrolment({ env: { CDX_BIN }, options: { env }, codexHome }: GatewayConfig): Enrolment | undefined {
  if (CDX_BIN === 'off') return undefined;
  const named = CDX_BIN ?? new CdxLocation(codexHome).read();
  if (named) {
    const enrolment = enrolmentIn(named);
    if (enrolment) return enrolment;
    // Going on alone would escape the fleet's quota and kill switch unasked.
    throw new StartupError(
      `${named} is not a cdx that this user can read. Set CDX_BIN to one, or to off to work alone.`,
    );
  }
  const folders = [
    env.CDX_INSTALL_DIR,
    ...(env.PATH ?? '').split(delimiter),
    env.HOME && join(env.HOME, '.local', 'bin'),
  ];
  return folders.flatMap((folder) => (folder && enrolmentIn(join(folder, 'cdx'))) || [])[0];
}
