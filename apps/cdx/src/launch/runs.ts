import { messageOf, ProcessMarkers, stateFolderOf } from '@codex-fleet/host';
import { join } from 'node:path';
import type { Context } from '../runtime/context';

export const runsFolderOf = (codexHome: string): string => join(stateFolderOf(codexHome), 'running');

/** Every cdx that may be using this home's login. The service never counts as one. */
export const runMarkersIn = (codexHome: string): ProcessMarkers => new ProcessMarkers(runsFolderOf(codexHome));

/** A time-limited host keeps no login between runs. */
export function removeLoginUnlessInUse({ codexHome, fleet, terminal }: Context): void {
  const runs = runMarkersIn(codexHome);
  try {
    if (fleet.status.secure || runs.hasOthers()) return;
    const removed = fleet.login.removeFleetCopy();
    // A run that began in this very moment may have seen the file, and count on it.
    if (removed && runs.hasOthers()) fleet.login.write(removed);
  } catch (error) {
    terminal.error(
      `${messageOf(error)}. The fleet's login stays on this host, although it is time-limited. Run cdx logout to remove it.`,
    );
  }
}
