import { createCipheriv, createDecipheriv, createHmac, randomBytes } from 'node:crypto';

export const KEY_BYTES = 32;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Bound into each value, so that one kind of secret cannot be passed off as another. */
export type Purpose = 'auth.json' | 'host key' | 'document' | 'webhook' | 'authority';

/** AES-256-GCM. A sealed value is `gcm1:<key id>:<base64 of nonce, tag and ciphertext>`. */
export class SecretBox {
  /** Names the key without revealing it. */
  readonly keyId: string;
  private readonly prefix: string;
  readonly #key: Buffer;

  constructor(key: Buffer) {
    this.#key = key;
    this.keyId = createHmac('sha256', key).update('codex-fleet key id').digest('hex').slice(0, 16);
    this.prefix = `gcm1:${this.keyId}:`;
  }

  seal(purpose: Purpose, secret: string): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.#key, nonce).setAAD(Buffer.from(purpose));
    const ciphertext = Buffer.concat([cipher.update(secret), cipher.final()]);
    return this.prefix + Buffer.concat([nonce, cipher.getAuthTag(), ciphertext]).toString('base64');
  }

  open(purpose: Purpose, sealed: string): string {
    if (!sealed.startsWith(this.prefix)) throw new Error(`A stored ${purpose} is not sealed with key ${this.keyId}`);
    const bytes = Buffer.from(sealed.slice(this.prefix.length), 'base64');
    const decipher = createDecipheriv('aes-256-gcm', this.#key, bytes.subarray(0, NONCE_BYTES), {
      authTagLength: TAG_BYTES,
    })
      .setAAD(Buffer.from(purpose))
      .setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]).toString();
  }
}
