import { StartupError } from '@codex-fleet/backend/startup-error';
import { randomBytes } from 'node:crypto';
import type { Config } from '../../platform/config/config';
import { locationOf } from '../../platform/database/location';
import { inSnapshot } from '../../platform/database/open-snapshot';
import { failedTo } from '../../platform/database/outage';
import { requireFleet } from '../../platform/database/schema-version';
import { KeyFile } from '../../platform/secrets/key-file';
import { KEY_BYTES, SecretBox } from '../../platform/secrets/secret-box';
import { unlock } from '../../platform/secrets/unlock';
import { type Progress, servicesOn } from '../shared/services';
import { whileStopped } from '../shared/while-stopped';
import { reseal } from './reseal';

export interface Rotation {
  secrets: number;
  keyId: string;
  /** Absent if the keys are in variables. */
  files?: { current: string; former: string };
}

/** The new key is on disk before the one commit that needs it, so a crash at any point loses nothing. */
export async function rotateKey(config: Config, progress: Progress): Promise<Rotation> {
  const { AUTH_ENCRYPTION_KEY, NEW_AUTH_ENCRYPTION_KEY } = config.env;
  if (AUTH_ENCRYPTION_KEY && !NEW_AUTH_ENCRYPTION_KEY) {
    throw new StartupError(
      'The key is in AUTH_ENCRYPTION_KEY, so set NEW_AUTH_ENCRYPTION_KEY too. `openssl rand -base64 32` prints one.',
    );
  }
  const location = locationOf(config);
  await inSnapshot(location, (snapshot) => requireFleet(snapshot, location));
  return whileStopped(location, async (database) => {
    const { settings, audit } = servicesOn(database, config);
    const key = NEW_AUTH_ENCRYPTION_KEY ?? randomBytes(KEY_BYTES);
    const [former, next] = [await unlock(config, settings), new SecretBox(key)];
    if (former.keyId === next.keyId) throw new StartupError('NEW_AUTH_ENCRYPTION_KEY is the key in use already.');
    const file = AUTH_ENCRYPTION_KEY ? undefined : new KeyFile(config);
    file?.setAside(key);
    const secrets = await database.write((tx) => {
      audit.record(tx, 'server.rotate_key', null, { key_id: next.keyId, former_key_id: former.keyId });
      return reseal(tx, settings, { former, next }, progress);
    });
    file?.promote(next.keyId);
    return { secrets, keyId: next.keyId, files: file && { current: file.path, former: file.asidePath(former.keyId) } };
  }).catch((error: unknown) => {
    throw failedTo('change the key', error);
  });
}
