import { createServerEnvironment, scratchDir, Teardown } from '@codex-fleet/testing';
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { fillFleet, viewsOf } from '../../test/sample-fleet';
import { startApi, startApiOn, travel } from '../../test/start-api';
import { Config } from '../config/config';
import { backUp, restore } from '.';

const teardown = new Teardown();
afterEach(teardown.run);

const STORED = join(__dirname, '../../test/stored');
const { version } = JSON.parse(readFileSync(join(__dirname, '../../../../package.json'), 'utf8'));
const quietly = () => undefined;

// As with a snapshot, a new version's files are written by its first run outside CI, and then never change.
beforeAll(async () => {
  const folder = join(STORED, version);
  if (existsSync(folder) || process.env.CI) return;
  const throwawayKey = randomBytes(32).toString('base64');
  const api = await startApi(teardown, { DATABASE_URL: undefined, AUTH_ENCRYPTION_KEY: throwawayKey });
  const facts = { madeAt: new Date(), throwawayKey, ...(await fillFleet(api)), views: await viewsOf(api) };
  await backUp(new Config(api.env), join(api.env.DATA_DIR, 'backup.sqlite'), quietly);
  await api.stop();
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'facts.json'), JSON.stringify(facts));
  for (const name of ['fleet.sqlite', 'backup.sqlite'])
    writeFileSync(join(folder, `${name}.gz`), gzipSync(readFileSync(join(api.env.DATA_DIR, name))));
});

describe.each([...new Set([...readdirSync(STORED), version])])('what version %s stored', (release) => {
  let facts, env;
  beforeEach(async () => {
    facts = JSON.parse(readFileSync(join(STORED, release, 'facts.json'), 'utf8'));
    env = { ...(await createServerEnvironment(teardown)), AUTH_ENCRYPTION_KEY: facts.throwawayKey };
    travel(teardown, facts.madeAt);
  });

  function unpack(name) {
    const folder = scratchDir(teardown);
    writeFileSync(join(folder, name), gunzipSync(readFileSync(join(STORED, release, `${name}.gz`))));
    return folder;
  }

  async function whatIsIn(environment) {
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
  const everything = () => ({ views: facts.views, hasOwnKey: true, resent: 1, revoked: 401 });

  it('opens whole as a database', async () => {
    const DATA_DIR = unpack('fleet.sqlite');
    expect(await whatIsIn({ ...env, DATA_DIR, DATABASE_URL: undefined })).toMatchObject(everything());
  });

  it('is restored whole from a backup', async () => {
    await restore(new Config(env), join(unpack('backup.sqlite'), 'backup.sqlite'), quietly);
    expect(await whatIsIn(env)).toMatchObject(everything());
  });
});
