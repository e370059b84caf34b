import { ValidationFailed } from '@codex-fleet/backend/api-error';
import { StartupError } from '@codex-fleet/backend/startup-error';
import { isSameAccount } from '@codex-fleet/codex';
import { describeError } from '@codex-fleet/contracts';
import { refreshIdOf } from '@codex-fleet/runner';
import { instantFromMillis, parseInstant } from '@codex-fleet/util/instant';
import { type JsonObject, objectOf, parseJsonObject } from '@codex-fleet/util/json';
import { sha256 } from '@codex-fleet/util/sha256';
import { type CanonicalAuth, canonicalize } from '../../modules/vault/canonicalize';
import { LoginVault } from '../../modules/vault/login-vault';
import { TokenLedger } from '../../modules/vault/token-ledger';
import { hostOf, type ImportRun } from './import-run';
import type { PhpRow } from './php-row';
import type { PhpSource } from './php-source';

async function currentPayload(source: PhpSource): Promise<PhpRow | undefined> {
  const id = (await source.setting('canonical_payload_id')).number('version') ?? 0;
  const [chosen] = await source.select('auth_payloads', 'WHERE id = ?', id);
  return chosen ?? (await source.select('auth_payloads', 'ORDER BY id DESC LIMIT 1'))[0];
}

/** An old row has no body, only its entries. */
async function fromEntries(source: PhpSource, payload: PhpRow): Promise<JsonObject> {
  const entries = await source.select('auth_entries', 'WHERE payload_id = ? ORDER BY id', payload.id);
  const auths = entries.map((entry): [string, JsonObject] => [
    String(entry.text('target')),
    {
      ...objectOf(entry.json('meta')),
      token: entry.secret('token'),
      ...Object.fromEntries(
        ['token_type', 'organization', 'project', 'api_base'].map((name) => [name, entry.text(name)]),
      ),
    },
  ]);
  return { last_refresh: payload.text('last_refresh'), auths: Object.fromEntries(auths) };
}

async function loginIn(source: PhpSource, payload: PhpRow): Promise<CanonicalAuth> {
  const json = payload.secret('body');
  const auth = json ? (parseJsonObject(json) ?? {}) : await fromEntries(source, payload);
  const now = Date.now();
  // The PHP server also takes dates such as "yesterday".
  const isDated = (parseInstant(auth.last_refresh) ?? Infinity) <= instantFromMillis(now);
  const storedAt = new Date(Math.min(now, payload.time('created_at') ?? now)).toISOString();
  try {
    const login = canonicalize(isDated ? auth : { ...auth, last_refresh: storedAt }, 0, now);
    // Hosts know the digest of the stored bytes, and PHP writes some JSON differently.
    return json && isDated ? { ...login, auth, json, digest: sha256(json) } : login;
  } catch (error) {
    if (!(error instanceof ValidationFailed)) throw error;
    throw new StartupError(`The login in row ${payload.id} of auth_payloads is not usable. ${describeError(error)}`);
  }
}

/** Resolves to the old server's login, and whether the fleet now shares its refresh token with that server. */
export async function importLogin(run: ImportRun): Promise<{ login?: CanonicalAuth; isShared: boolean }> {
  const { config, database, secrets, tx, source, summary } = run;
  const payload = await currentPayload(source);
  if (!payload) return { isShared: false };
  const login = await loginIn(source, payload);
  const vault = new LoginVault(config, database, secrets, new TokenLedger(database));
  const origin = { source: 'import', hostId: hostOf(run, payload, 'source_host_id')?.hostId } as const;
  const here = await vault.lock(tx);
  const isOtherAccount = here && here.source !== 'import' && !isSameAccount(here.auth, login.auth);
  if (isOtherAccount) summary.note("The fleet keeps its login, because the old server's is another account's.");
  // A sign-in here has replaced that login, however late the old server refreshes it.
  const stays = here && (isOtherAccount || (await run.hold.isOwnLogin(tx)));
  const offer = stays ? { status: 'outdated', login: here } : await vault.offer(tx, login, origin);
  if (offer.status === 'updated') summary.count('auth_payloads', 'imported');
  else if (offer.login.digest !== login.digest) summary.count('auth_payloads', 'kept');
  const { refreshTokenHash } = offer.login;
  const isShared = refreshTokenHash !== undefined && refreshTokenHash === refreshIdOf(login.auth);
  if (isShared) await run.hold.set(tx, 'import');
  return { login, isShared };
}
