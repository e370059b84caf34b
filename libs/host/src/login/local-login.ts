import { accountOf, type AuthJson, authJsonPath, credentialFingerprint, parseAuthJson } from '@codex-fleet/codex';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { backupsOf, namesIn, readIfPresent, removeFile, writePrivately } from '../machine/files';
import { isRecent, StateFile, stateFolderOf } from '../machine/state-file';
import { isAccessOnly, type Origin } from './login-rules';

const OFFER_PAUSE_MS = 10 * 60_000;

export interface Snapshot {
  /** Absent if there is no file. */
  bytes?: Buffer;
  /** Also absent if the file is not a JSON object. */
  auth?: AuthJson;
}

/** This host's auth.json, and a note of which login the fleet last confirmed that it holds. */
export class LocalLogin {
  readonly path: string;
  /** Where a login waits, out of Codex's reach, from just before it is offered until the fleet has answered. */
  readonly outbox: string;
  private readonly confirmed: StateFile;
  private readonly failedOffer: StateFile;

  constructor(
    codexHome: string,
    private readonly installationId: string,
  ) {
    this.path = authJsonPath(codexHome);
    this.outbox = join(stateFolderOf(codexHome), 'offered');
    this.confirmed = new StateFile(codexHome, 'login');
    this.failedOffer = new StateFile(codexHome, 'failed-offer');
  }

  read(): Snapshot {
    const bytes = readIfPresent(this.path);
    return { bytes, auth: bytes && parseAuthJson(bytes) };
  }

  hasChangedSince({ bytes = Buffer.alloc(0) }: Snapshot): boolean {
    return !bytes.equals(readIfPresent(this.path) ?? Buffer.alloc(0));
  }

  originOf(auth: AuthJson): Origin {
    const { fingerprint, installationId, donated } = this.confirmed.read();
    if (installationId !== this.installationId) return 'own';
    if (fingerprint === credentialFingerprint(auth)) return donated === true ? 'donated' : 'fleet';
    // Codex never writes such a file, so it is from a concurrent run, whose note was overwritten.
    return isAccessOnly(auth) ? 'fleet' : 'own';
  }

  hasEverSynced(): boolean {
    return this.confirmed.read().installationId === this.installationId;
  }

  /** @param wasHere whether the host had these credentials before the fleet answered */
  confirm(auth: AuthJson, wasHere: boolean): void {
    if (this.originOf(auth) !== 'own') return;
    const donated = wasHere && !this.hasEverSynced();
    this.confirmed.write({
      fingerprint: credentialFingerprint(auth),
      installationId: this.installationId,
      donated,
      account: accountOf(auth),
    });
  }

  write(auth: AuthJson): void {
    writePrivately(this.path, `${JSON.stringify(auth, null, 2)}\n`);
  }

  putInOutbox(auth: AuthJson, bytes: Buffer): void {
    writePrivately(join(this.outbox, `${credentialFingerprint(auth)}.json`), bytes);
  }

  inOutbox(): { path: string; bytes: Buffer; auth: AuthJson }[] {
    return namesIn(this.outbox).flatMap((name) => {
      const path = join(this.outbox, name);
      const bytes = name.endsWith('.json') ? readIfPresent(path) : undefined;
      const auth = bytes && parseAuthJson(bytes);
      return bytes && auth ? { path, bytes, auth } : [];
    });
  }

  noteFailedOffer(): void {
    this.failedOffer.write({ at: Date.now() });
  }

  hasFailedOffer(): boolean {
    return isRecent(this.failedOffer.read().at, OFFER_PAUSE_MS);
  }

  /** Whether auth.json holds something that the fleet has not confirmed, as after Codex has refreshed it or signed in. */
  isUnconfirmed(): boolean {
    const { auth } = this.read();
    return auth !== undefined && this.originOf(auth) === 'own';
  }

  /** Puts back the user's own login, if the fleet's displaced one. One of the fleet's account may be spent, and stays aside. */
  restoreOwn(removed: AuthJson | undefined): void {
    if (this.read().bytes) return;
    // A time-limited host has no copy of the fleet's login between runs.
    const fleets = removed ? accountOf(removed) : this.confirmed.read().account;
    if (!removed && fleets === undefined) return;
    const own = backupsOf(this.path).findLast((copy) => {
      const auth = parseAuthJson(readFileSync(copy));
      return auth !== undefined && (fleets === undefined || accountOf(auth) !== fleets);
    });
    if (own === undefined) return;
    writePrivately(this.path, readFileSync(own));
    rmSync(own);
  }

  /** Removes auth.json if it is the fleet's, and returns what it held. */
  removeFleetCopy(): AuthJson | undefined {
    const { auth } = this.read();
    if (!auth || this.originOf(auth) === 'own') return undefined;
    removeFile(this.path);
    return auth;
  }
}
