import { type AuthJson, authJsonPath, credentialFingerprint, parseAuthJson, sha256 } from '@codex-fleet/codex';
import { rmSync } from 'node:fs';
import { followLinks, readIfPresent, writePrivately } from '../files';
import { StateFile } from '../state-file';
import type { Origin } from './login-rules';

export interface Snapshot {
  /** Absent if there is no file. */
  bytes?: Buffer;
  /** Also absent if the file is not a JSON object. */
  auth?: AuthJson;
}

/** This host's auth.json, and a note of which login the fleet last confirmed that it holds. */
export class LocalLogin {
  private readonly path: string;
  private readonly confirmed: StateFile;

  constructor(
    codexHome: string,
    private readonly installationId: string,
  ) {
    this.path = authJsonPath(codexHome);
    this.confirmed = new StateFile(codexHome, 'login');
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
    if (installationId !== this.installationId || fingerprint !== credentialFingerprint(auth)) return 'own';
    return donated === true ? 'donated' : 'fleet';
  }

  hasMetFleet(): boolean {
    return this.confirmed.read().installationId === this.installationId;
  }

  /** @param wasHere whether the host had these credentials before the fleet answered */
  confirm(auth: AuthJson, wasHere: boolean): void {
    if (this.originOf(auth) !== 'own') return;
    const donated = wasHere && !this.hasMetFleet();
    this.confirmed.write({ fingerprint: credentialFingerprint(auth), installationId: this.installationId, donated });
  }

  write(auth: AuthJson): void {
    writePrivately(this.path, `${JSON.stringify(auth, null, 2)}\n`);
  }

  /** Named after its content, so that concurrent runs make one copy and none replaces another. */
  backUp(bytes: Buffer): string {
    const path = `${this.path}.saved-${sha256(bytes).slice(0, 12)}`;
    writePrivately(path, bytes);
    return path;
  }

  remove(): void {
    rmSync(followLinks(this.path), { force: true });
  }
}
