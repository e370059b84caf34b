import { StartupError } from '@codex-fleet/backend/startup-error';
import { instantToMillis, parseInstant } from '@codex-fleet/util/instant';
import { xsalsa20poly1305 } from '@noble/ciphers/salsa.js';
import type { RawRow } from '../../platform/database/snapshot';

const SEALED = 'sbox:v1:';
const NONCE_BYTES = 24;

/** Reads a row of the PHP server's. A column that an older version lacks reads as null. */
export class PhpRow {
  readonly id: number;

  constructor(
    private readonly table: string,
    private readonly row: RawRow,
    private readonly key: Buffer,
  ) {
    this.id = Number(row.id);
  }

  /** Null if empty. */
  text(column: string, maxLength = Infinity): string | null {
    const text = String(this.row[column] ?? '');
    return (text.length > maxLength ? Array.from(text).slice(0, maxLength).join('') : text) || null;
  }

  number(column: string): number | null {
    const number = Number(this.text(column) ?? NaN);
    return Number.isFinite(number) ? number : null;
  }

  flag(column: string): boolean | null {
    const number = this.number(column);
    return number === null ? null : number !== 0;
  }

  /** A DATETIME has no zone, and is in UTC. */
  time(column: string): number | null {
    const text = this.text(column);
    const instant = parseInstant(text) ?? parseInstant(`${String(text)}Z`);
    return instant === undefined ? null : instantToMillis(instant);
  }

  json(column: string): unknown {
    try {
      return JSON.parse(this.text(column) ?? 'null');
    } catch {
      return null;
    }
  }

  /** A value from before the server encrypted is in clear. */
  secret(column: string): string | null {
    const text = this.text(column);
    if (!text?.startsWith(SEALED)) return text;
    const bytes = Buffer.from(text.slice(SEALED.length), 'base64');
    try {
      const box = xsalsa20poly1305(this.key, bytes.subarray(0, NONCE_BYTES));
      return Buffer.from(box.decrypt(bytes.subarray(NONCE_BYTES))).toString();
    } catch {
      throw new StartupError(
        `The PHP server's AUTH_ENCRYPTION_KEY does not open ${column} in row ${this.id} of ${this.table}. ` +
          'The key is wrong, or that value is damaged.',
      );
    }
  }
}
