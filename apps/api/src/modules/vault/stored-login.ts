import {
  accessOnlyCopy,
  accessTokenDates,
  chatGptCredentialsOf,
  ownerOf,
  personalTokenOf,
  usesApiKey,
} from '@codex-fleet/codex';
import type { AuthDocument, CredentialMode, LoginInfo, LoginSource } from '@codex-fleet/contracts';
import { refreshIdOf } from '@codex-fleet/runner';
import { type Instant, parseInstant } from '@codex-fleet/util/instant';
import { sha256 } from '@codex-fleet/util/sha256';
import { wireTime } from '@codex-fleet/util/time';
import type { Row } from '../../platform/database/transaction';
import type { AuthVersion } from './auth-version.entity';
import type { Dated } from './compare-logins';

/** The login as hosts of one mode get it. */
export interface HostCopy extends Dated {
  lastRefresh: string;
  auth: AuthDocument;
}

export interface StoredLogin extends HostCopy {
  id: number;
  source: LoginSource;
  sourceHostId: number | null;
  createdAt: number;
  /** Undefined if there is nothing to refresh, as with an API key. */
  refreshTokenHash: string | undefined;
  issuedAt?: number;
  expiresAt?: number;
  brokered: HostCopy;
}

function instantOf(lastRefresh: string): Instant {
  const instant = parseInstant(lastRefresh);
  if (instant === undefined) throw new Error('The stored login has an unreadable last_refresh');
  return instant;
}

export const sourceOf = ({ source, sourceHostId }: Pick<AuthVersion, 'source' | 'sourceHostId'>): LoginSource =>
  source ?? (sourceHostId === null ? 'upload' : 'host');

export function toStoredLogin(version: Row<AuthVersion>, json: string): StoredLogin {
  const { id, digest, lastRefresh, sourceHostId, createdAt } = version;
  const auth = JSON.parse(json) as AuthDocument;
  const dated = { lastRefresh, refreshedAt: instantOf(lastRefresh) };
  const accessOnly = accessOnlyCopy(auth);
  return {
    id,
    digest,
    auth,
    ...dated,
    source: sourceOf(version),
    sourceHostId,
    createdAt,
    refreshTokenHash: usesApiKey(auth) ? undefined : refreshIdOf(auth),
    ...(!usesApiKey(auth) && accessTokenDates(auth)),
    brokered: { ...dated, auth: accessOnly, digest: sha256(JSON.stringify(accessOnly)) },
  };
}

/** Every route that gives a host a login takes it from here. */
export const copyFor = (mode: CredentialMode, login: StoredLogin): HostCopy =>
  mode === 'brokered' ? login.brokered : login;

/** A host's login is proven by its first refresh here, whose result is a login of its own. */
export const isProven = ({ source }: Pick<StoredLogin, 'source'>): boolean => source !== 'host';

export const describeLogin = (login: HostCopy | undefined) => ({
  canonical_last_refresh: login?.lastRefresh ?? null,
  canonical_digest: login?.digest ?? null,
});

function kindOf(auth: AuthDocument): LoginInfo['kind'] {
  if (personalTokenOf(auth)) return 'personal_access_token';
  return chatGptCredentialsOf(auth) && !usesApiKey(auth) ? 'chatgpt' : 'api_key';
}

export const toLoginInfo = (login: StoredLogin): LoginInfo => ({
  id: login.id,
  kind: kindOf(login.auth),
  ...ownerOf(login.auth),
  digest: login.digest,
  last_refresh: login.lastRefresh,
  source: login.source,
  source_host_id: login.sourceHostId,
  proven: isProven(login),
  created_at: wireTime(login.createdAt),
});
