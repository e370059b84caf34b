import { isSameSecret } from '@codex-fleet/backend/bearer';
import { StartupError } from '@codex-fleet/backend/startup-error';
import { createHmac, randomBytes } from 'node:crypto';
import type { Config } from '../config/config';
import { ensurePrivateFile, readSecretFile } from '../config/data-dir';

const FILE_NAME = 'admin-token';

/** The secret behind `token` mode. Links and sessions are signed with it, so changing it ends them all. */
export class AdminToken {
  readonly #value: string;

  constructor(value: string) {
    this.#value = value;
  }

  /** ADMIN_TOKEN, else the one that the server generated into DATA_DIR. */
  static read(config: Config): AdminToken {
    const file = config.dataFile(FILE_NAME);
    const value = config.env.ADMIN_TOKEN ?? readSecretFile(file);
    if (value) return new AdminToken(value);
    throw new StartupError(
      `There is no admin token in ${file}. Set DATA_DIR or ADMIN_TOKEN as they are for the server.`,
    );
  }

  static readOrGenerate(config: Config): AdminToken {
    const generated = randomBytes(32).toString('base64url');
    // The other modes accept no token, so theirs is one that nobody knows.
    if (config.adminAccessMode !== 'token') return new AdminToken(generated);
    if (!config.env.ADMIN_TOKEN) ensurePrivateFile(config.dataFile(FILE_NAME), `${generated}\n`);
    return AdminToken.read(config);
  }

  sign(purpose: 'link' | 'session', text: string): string {
    return createHmac('sha256', this.#value).update(`${purpose}:${text}`).digest('base64url');
  }

  asHeader(): Record<string, string> {
    return { Authorization: `Bearer ${this.#value}` };
  }

  matches(presented: string): boolean {
    return isSameSecret(presented, this.#value);
  }
}
