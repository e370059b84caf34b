import { createServerEnvironment, scratchDir, Teardown } from '@codex-fleet/testing';
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { backUp, restore } from '..';
import { fillFleet, viewsOf } from '../../../test/sample-fleet';
import { startApi, travel } from '../../../test/start-api';
import { everythingOf, STORED, STORED_VERSIONS, VERSION, whatIsIn } from '../../../test/stored-formats';
import { Config } from '../../platform/config/config';

const teardown = new Teardown();
afterEach(teardown.run);

const quietly = () => undefined;

// As with a snapshot, a new version's files are written by its first run outside CI, and then never change.
beforeAll(async () => {
  const folder = join(STORED, VERSION);
  if (existsSync(join(folder, 'facts.json')) || process.env.CI) return;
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

describe.each(STORED_VERSIONS)('what version %s stored', (release) => {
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

  it('opens whole as a database', async () => {
    const DATA_DIR = unpack('fleet.sqlite');
    expect(await whatIsIn(teardown, { ...env, DATA_DIR, DATABASE_URL: undefined }, facts)).toMatchObject(
      everythingOf(facts),
    );
  });

  it('is restored whole from a backup', async () => {
    await restore(new Config(env), join(unpack('backup.sqlite'), 'backup.sqlite'), quietly);
    expect(await whatIsIn(teardown, env, facts)).toMatchObject(everythingOf(facts));
  });
});
