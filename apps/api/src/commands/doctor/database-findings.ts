import { MIGRATIONS } from '@codex-fleet/migrations';
import { existsSync } from 'node:fs';
import { CLOSED_ADDRESSES, whomClosingCutOff } from '../../modules/addresses/closed-addresses';
import { healthOf, onHold, rejected } from '../../modules/runner/login-health';
import { REJECTED } from '../../modules/runner/runner-log';
import { HOLD } from '../../modules/vault/refresh-hold';
import type { RefreshTokenEntity } from '../../modules/vault/refresh-token.entity';
import { toStoredLogin } from '../../modules/vault/stored-login';
import type { Config } from '../../platform/config/config';
import { locationOf, nameOf } from '../../platform/database/location';
import { inSnapshot } from '../../platform/database/open-snapshot';
import { appliedMigrations } from '../../platform/database/schema-version';
import { countRows, type Snapshot } from '../../platform/database/snapshot';
import type { SecretBox } from '../../platform/secrets/secret-box';
import { findKey, KEY_ID } from '../../platform/secrets/unlock';
import { countSecrets } from '../shared/sealed-values';
import { settingIn } from '../shared/setting-in';
import { NO_ADDRESSES, type StoredAddresses } from './address-findings';
import { type Finding, ok, problem, warning } from './finding';

type Report = (finding: Finding) => void;

async function aboutTheLogin(snapshot: Snapshot, box: SecretBox, { runnerMode }: Config): Promise<Finding> {
  const [row] = await snapshot.query('SELECT * FROM auth_versions ORDER BY id DESC LIMIT 1');
  if (!row) return warning('The fleet has no login yet.');
  const facts = { id: 0, digest: String(row.digest), sealedBody: '', source: null, sourceHostId: null, createdAt: 0 };
  const json = box.open('auth.json', String(row.sealed_body));
  const login = toStoredLogin({ ...facts, lastRefresh: String(row.last_refresh) }, json);
  const sql = 'SELECT state, hold_until AS holdUntil, reason FROM refresh_tokens WHERE token_hash = ?';
  const [record] = (await snapshot.query(sql, login.refreshTokenHash ?? '')) as Pick<
    RefreshTokenEntity,
    'state' | 'holdUntil' | 'reason'
  >[];
  const byLedger = healthOf(login, record, Infinity);
  const health = (await settingIn(snapshot, REJECTED)) === login.digest ? rejected(byLedger, login) : byLedger;
  const cause = login.refreshTokenHash && runnerMode !== 'off' && (await settingIn(snapshot, HOLD));
  const { state, message, expires_at } = cause ? onHold(health, cause) : health;
  if (message) return state === 'dead' ? problem(message) : warning(message);
  if (Date.now() >= (login.expiresAt ?? Infinity)) return warning(`The access token expired at ${String(expires_at)}.`);
  return ok(`The fleet has a login${expires_at ? `, whose access token lasts until ${expires_at}` : ''}.`);
}

async function diagnose(snapshot: Snapshot, name: string, config: Config, report: Report): Promise<void> {
  const pending = MIGRATIONS.length - (await appliedMigrations(snapshot)).length;
  if (pending === MIGRATIONS.length) {
    report(warning(`There is no fleet in ${name} yet.`));
    return;
  }
  report(ok(`The fleet in ${name} has ${await countRows(snapshot, 'hosts')} host(s).`));
  if (pending > 0) report(warning(`${pending} migration(s) will run at the next start. Make a backup first.`));
  for (const fault of await snapshot.faults()) report(problem(`The database is not safe: ${fault}.`));
  const box = findKey(config, await settingIn(snapshot, KEY_ID));
  report(ok(`Key ${box.keyId} opens all ${await countSecrets(snapshot, box)} encrypted value(s).`));
  report(await aboutTheLogin(snapshot, box, config));
  for (const job of await snapshot.query('SELECT name, failures FROM jobs WHERE failures > 0'))
    report(
      warning(`The job "${String(job.name)}" has failed ${String(job.failures)} time(s) in a row. The log says why.`),
    );
}

export async function checkDatabase(config: Config, report: Report): Promise<void> {
  const location = locationOf(config);
  if (typeof location === 'string' && !existsSync(location)) report(warning(`There is no fleet in ${location} yet.`));
  else await inSnapshot(location, (snapshot) => diagnose(snapshot, nameOf(location), config, report));
}

export async function storedAddresses(config: Config): Promise<StoredAddresses> {
  const location = locationOf(config);
  if (typeof location === 'string' && !existsSync(location)) return NO_ADDRESSES;
  return inSnapshot(location, async (snapshot) => {
    const { tables, query } = snapshot;
    if (!tables.includes('authority')) return NO_ADDRESSES;
    const [authority] = await query('SELECT certificate FROM authority');
    const added = (await query(
      'SELECT url, listens_on AS listensOn FROM addresses ORDER BY id DESC',
    )) as StoredAddresses['added'];
    const closed = (await settingIn(snapshot, CLOSED_ADDRESSES)).filter(({ url }) =>
      added.every((each) => each.url !== url),
    );
    return {
      added,
      cutOff: await whomClosingCutOff(closed, query),
      authority: authority && String(authority.certificate),
    };
  });
}
