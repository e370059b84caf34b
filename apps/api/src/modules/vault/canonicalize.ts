import { invalidField } from '@codex-fleet/backend/api-error';
import { bearerTokenOf, personalTokenOf } from '@codex-fleet/codex';
import { type Instant, instantFromMillis, instantToMillis } from '@codex-fleet/util/instant';
import { isJsonObject, type JsonObject, objectOf, textOf } from '@codex-fleet/util/json';
import { sha256 } from '@codex-fleet/util/sha256';
import { checkLastRefresh } from './last-refresh';
import { tokenProblem } from './token-quality';

const MAX_KIB = 256;

export interface CanonicalAuth {
  auth: JsonObject;
  json: string;
  digest: string;
  lastRefresh: string;
  refreshedAt: Instant;
}

/** Each known field of an `auths` entry, then the other names it may arrive under. */
const ENTRY_FIELDS = [
  ['token'],
  ['token_type', 'type'],
  ['organization', 'org', 'default_organization', 'default_org'],
  ['project', 'default_project'],
  ['api_base', 'base_url'],
] as const;
const KNOWN_NAMES = new Set<string>(ENTRY_FIELDS.flat());

const sortedObject = (entries: (readonly [string, unknown])[]): JsonObject =>
  Object.fromEntries(entries.toSorted(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b))));

function canonicalEntry(target: string, entry: unknown, minTokenLength: number): JsonObject {
  const fields = objectOf(entry);
  const token = textOf(fields.token);
  const problem = token === undefined ? 'is required' : tokenProblem(token, minTokenLength);
  if (problem) throw invalidField(`auth.auths.${target}.token`, problem);

  const known = ENTRY_FIELDS.flatMap((names) => {
    const value = names.map((name) => textOf(fields[name])).find(Boolean);
    return value ? [[names[0], value] as const] : [];
  });
  const otherScalars = Object.entries(fields).filter(
    ([name, value]) => !KNOWN_NAMES.has(name) && (value === null || typeof value !== 'object'),
  );
  return sortedObject([['token_type', 'bearer'], ...known, ...otherScalars]);
}

function authsOf(auth: JsonObject): JsonObject {
  const { auths = null } = auth;
  if (isJsonObject(auths) && Object.keys(auths).length > 0) return auths;
  // PHP writes an empty map as `[]`.
  const isEmpty = auths === null || isJsonObject(auths) || (Array.isArray(auths) && auths.length === 0);
  if (!isEmpty) throw invalidField('auth.auths', 'must be an object');

  const token = bearerTokenOf(auth);
  if (!token)
    throw invalidField(
      'auth',
      'holds no credential: it needs tokens.access_token, personal_access_token, OPENAI_API_KEY or auths',
    );
  return { 'api.openai.com': { token } };
}

/**
 * The one form of an auth.json that is stored, hashed and sent. Only `auths` is rebuilt. Every other key
 * keeps its place, because wrappers hash their saved copy in file order.
 */
export function canonicalize(auth: JsonObject, minTokenLength: number, now: number): CanonicalAuth {
  const personalToken = personalTokenOf(auth);
  const problem = personalToken && tokenProblem(personalToken, minTokenLength);
  if (problem) throw invalidField('auth.personal_access_token', problem);
  const auths = sortedObject(
    Object.entries(authsOf(auth)).map(([target, entry]) => [target, canonicalEntry(target, entry, minTokenLength)]),
  );
  const refreshedAt = checkLastRefresh('auth.last_refresh', auth.last_refresh, now);
  const json = JSON.stringify({ ...auth, auths });
  if (Buffer.byteLength(json) > MAX_KIB * 1024) throw invalidField('auth', `must be at most ${MAX_KIB} KiB`);
  return {
    auth: JSON.parse(json) as JsonObject,
    json,
    digest: sha256(json),
    lastRefresh: String(auth.last_refresh),
    refreshedAt,
  };
}

/** The login, dated after `rival` if need be. Hosts order logins by date, and would otherwise push the rival back. */
export function datedAfter(login: CanonicalAuth, rival: Instant, notBefore = Date.now()): CanonicalAuth {
  if (login.refreshedAt > rival) return login;
  return datedAt(login, Math.max(notBefore, instantToMillis(rival) + 1));
}

export function datedAt(login: Pick<CanonicalAuth, 'auth'>, millis: number): CanonicalAuth {
  const auth = { ...login.auth, last_refresh: new Date(millis).toISOString() };
  const json = JSON.stringify(auth);
  return { auth, json, digest: sha256(json), lastRefresh: auth.last_refresh, refreshedAt: instantFromMillis(millis) };
}
