// What a launch knows of the service, without its code.
import { type HeldDocuments, HEARTBEAT_MS, type SyncResponse } from '@codex-fleet/contracts';
import { isAlive, isRecent, readIfPresent, stateFolderOf } from '@codex-fleet/host';
import { parseJsonObject } from '@codex-fleet/util/json';
import { sha256 } from '@codex-fleet/util/sha256';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { Context } from './context';

/** Who has started the service, and so who starts it again. */
export type Starter = 'systemd' | 'launchd' | 'launch' | 'foreground';

/** All that a launch would otherwise ask the fleet for, and the files that it holds for. It has no token. */
export interface Readiness {
  answer: SyncResponse;
  loginStamp: string;
  documents: HeldDocuments;
}

/** The service writes it at every change, and at every heartbeat. Whichever process it names is the service. */
export interface ServiceRecord {
  pid: number;
  at: number;
  starter: Starter;
  version: string;
  /** Tells the service of this cdx from one that is about to restart into it. */
  settingsId: string;
  connection: 'linked' | 'polling' | 'away';
  /** Why it is away, or has not synced. */
  problem?: string;
  /** What its latest sync has left undone. */
  warning?: string;
  hasSynced: boolean;
  ready?: Readiness;
}

/** Machines and containers that share a home each need their own. A Mac's name changes with its network. */
const machineName = (): string => (process.platform === 'darwin' ? 'mac' : encodeURIComponent(hostname()));

export const serviceFolderOf = (codexHome: string): string => join(stateFolderOf(codexHome), 'service');
export const recordPathOf = (codexHome: string): string =>
  join(serviceFolderOf(codexHome), `running-${machineName()}.json`);
export const logPathOf = (codexHome: string): string => join(serviceFolderOf(codexHome), 'log');

export const settingsIdOf = ({ settings }: Context): string => sha256(JSON.stringify(settings)).slice(0, 16);

/** Also that of a service that has died. */
export function readRecord(codexHome: string): ServiceRecord | undefined {
  try {
    const record = parseJsonObject(readIfPresent(recordPathOf(codexHome))?.toString() ?? '');
    return typeof record?.pid === 'number' ? (record as object as ServiceRecord) : undefined;
  } catch {
    return undefined;
  }
}

/** A process id may be used again, so a record that is not renewed stops counting. */
export function runningService(codexHome: string): ServiceRecord | undefined {
  const record = readRecord(codexHome);
  return record && isAlive(record.pid) && isRecent(record.at, 2.5 * HEARTBEAT_MS) ? record : undefined;
}

/** Undefined unless the service is linked, and has nothing left to sync. */
export function readinessOf(context: Context): Readiness | undefined {
  const record = runningService(context.codexHome);
  return record?.settingsId === settingsIdOf(context) ? record.ready : undefined;
}
