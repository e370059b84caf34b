import { StartupError } from '@codex-fleet/backend/startup-error';
import { randomBytes } from 'node:crypto';
import type { Config } from '../config/config';
import type { SettingKey, SettingsService } from '../settings/settings.service';
import { KeyFile } from './key-file';
import { KEY_BYTES, SecretBox } from './secret-box';

export const KEY_ID: SettingKey<string | null> = { name: 'encryption_key_id', fallback: null };

/** The key with this id, or with null whichever is at hand. It writes nothing. */
export function findKey(config: Config, expectedId: string | null): SecretBox {
  const file = new KeyFile(config);
  const configured = config.env.AUTH_ENCRYPTION_KEY;
  const key = configured ?? file.read(expectedId);
  if (!key) {
    throw new StartupError(
      `The encryption key is missing. This database is encrypted with key ${String(expectedId)}. ` +
        `Restore ${file.path}, or set AUTH_ENCRYPTION_KEY to what it held.`,
    );
  }
  const box = new SecretBox(key);
  if (expectedId === null || expectedId === box.keyId) return box;
  throw new StartupError(
    `The encryption key is wrong. This database is encrypted with key ${expectedId}, but ` +
      `${configured ? 'AUTH_ENCRYPTION_KEY' : file.path} holds key ${box.keyId}. Put the original key back.`,
  );
}

/** Finds the key that this database is encrypted with. Only a new database gets a new key. */
export async function unlock(config: Config, settings: SettingsService): Promise<SecretBox> {
  const file = config.env.AUTH_ENCRYPTION_KEY ? undefined : new KeyFile(config);
  const savedId = await settings.get(KEY_ID);
  if (savedId === null) file?.createUnlessPresent(randomBytes(KEY_BYTES));
  const box = findKey(config, await settings.establish(KEY_ID, findKey(config, savedId).keyId));
  // A change of key that was cut short leaves it set aside.
  file?.promote(box.keyId);
  return box;
}
