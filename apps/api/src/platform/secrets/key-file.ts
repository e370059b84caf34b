import { StartupError } from '@codex-fleet/backend/startup-error';
import { existsSync, renameSync } from 'node:fs';
import type { Config } from '../config/config';
import { ensurePrivateFile, readSecretFile } from '../config/data-dir';
import { parseKey } from '../config/environment';
import { KEY_BYTES, SecretBox } from './secret-box';

function readKey(path: string): Buffer | undefined {
  const text = readSecretFile(path);
  const key = text === undefined ? undefined : parseKey(text);
  if (text === undefined || key) return key;
  throw new StartupError(`The encryption key in ${path} is damaged: it must be ${KEY_BYTES} bytes in base64.`);
}

const toText = (key: Buffer): string => `${key.toString('base64')}\n`;

/** `encryption.key` holds the key in use. Any other lies beside it under its id, so that a change of key loses none. */
export class KeyFile {
  readonly path: string;

  constructor(config: Config) {
    this.path = config.dataFile('encryption.key');
  }

  /** The key with this id if there is one, else whichever is in use. */
  read(id: string | null): Buffer | undefined {
    return (id === null ? undefined : readKey(this.asidePath(id))) ?? readKey(this.path);
  }

  createUnlessPresent(key: Buffer): void {
    ensurePrivateFile(this.path, toText(key));
  }

  setAside(key: Buffer): void {
    ensurePrivateFile(this.asidePath(new SecretBox(key).keyId), toText(key));
  }

  /** Makes the key with this id the one in use, if it was set aside. */
  promote(id: string): void {
    if (!existsSync(this.asidePath(id))) return;
    const former = readKey(this.path);
    if (former) this.setAside(former);
    renameSync(this.asidePath(id), this.path);
  }

  asidePath(id: string): string {
    return `${this.path}.${id}`;
  }
}
