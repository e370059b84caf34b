import { StartupError } from '@codex-fleet/service/startup-error';
import { randomBytes } from 'node:crypto';
import type { Config } from '../config/config';
import { ensurePrivateFile, readSecretFile } from '../config/data-dir';
import type { SettingKey, SettingsService } from '../settings/settings.service';
import { KEY_BYTES, parseKey, SecretBox } from './secret-box';

const KEY_ID: SettingKey<string | null> = { name: 'encryption_key_id', fallback: null };

/** Finds the key that this database is encrypted with. Only a new database gets a new key. */
export async function unlock(config: Config, settings: SettingsService): Promise<SecretBox> {
  const file = config.dataFile('encryption.key');
  const configured = config.env.AUTH_ENCRYPTION_KEY;
  const box = new SecretBox(configured ?? keyFromFile(file, await settings.get(KEY_ID)));

  const expectedId = await settings.establish(KEY_ID, box.keyId);
  if (expectedId !== box.keyId) {
    throw new StartupError(
      `The encryption key is wrong. This database is encrypted with key ${expectedId}, but ` +
        `${configured ? 'AUTH_ENCRYPTION_KEY' : file} holds key ${box.keyId}. Put the original key back.`,
    );
  }
  return box;
}

function keyFromFile(file: string, expectedId: string | null): Buffer {
  if (expectedId === null) ensurePrivateFile(file, `${randomBytes(KEY_BYTES).toString('base64')}\n`);
  const text = readSecretFile(file);
  if (text === undefined) {
    throw new StartupError(
      `The encryption key is missing. This database is encrypted with key ${String(expectedId)}. ` +
        `Restore ${file}, or set AUTH_ENCRYPTION_KEY to what it held.`,
    );
  }
  const key = parseKey(text);
  if (!key)
    throw new StartupError(`The encryption key in ${file} is damaged: it must be ${KEY_BYTES} bytes in base64.`);
  return key;
}
