import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { viewsOf } from './sample-fleet';
import { startApiOn } from './start-api';

export const STORED = join(__dirname, 'stored');
export const { version: VERSION } = JSON.parse(readFileSync(join(__dirname, '../../../package.json'), 'utf8'));
export const STORED_VERSIONS = [...new Set([...readdirSync(STORED), VERSION])];

/** Starts a server on a stored sample fleet, and looks at all of it. */
export async function whatIsIn(teardown, environment, facts) {
  const api = await startApiOn(teardown, environment);
  const views = await viewsOf(api);
  const [kept, revoked] = [facts.key, facts.revokedKey].map((key) => api.withKey(key));
  return {
    views,
    hasOwnKey: (await kept('GET /wrapper/download')).text.includes(facts.key),
    resent: (await kept('POST /usage', { id: 'r-1', input: 1 })).data.duplicates,
    revoked: (await revoked('GET /wrapper')).status,
  };
}

export const everythingOf = ({ views }) => ({ views, hasOwnKey: true, resent: 1, revoked: 401 });
