import { PROPERTY_RUN, scratchDir, Teardown } from '@codex-fleet/testing';
import { parseToml, writeToml } from '@codex-fleet/util/toml';
import fc from 'fast-check';
import { appendFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ConfigSync } from './config-sync';

const [OLD, NEW] = ['0.133.0', '0.134.0'];
const MAIN = 'config.toml';
const DEEP = 'deep.config.toml';
const FLEET = 'model = "plain"\nprofile = "deep"\n\n[profiles.deep]\nmodel = "deep"\n';

const teardown = new Teardown();
afterEach(teardown.run);

let home, said;
beforeEach(() => ([home, said] = [scratchDir(teardown), []]));

const on = (version) => new ConfigSync(home, (message) => said.push(message), { codexVersion: () => version });
const sync = (version, content = FLEET) => on(version).apply({ status: 'updated', content });
const text = (file) => readFileSync(join(home, file), 'utf8');
const table = (file) => (existsSync(join(home, file)) ? parseToml(text(file)) : undefined);
const write = (file, content) => writeFileSync(join(home, file), content);
const append = (file, content) => appendFileSync(join(home, file), content);
const backups = () =>
  readdirSync(home)
    .filter((name) => name.includes('.saved-'))
    .map(text);

it("moves the fleet's profiles with the version, with no fleet, no backup and no word", async () => {
  await sync(NEW);
  const asNew = table(MAIN);
  expect([asNew, table(DEEP)]).toEqual([{ model: 'plain' }, { model: 'deep' }]);

  expect(await on(OLD).adaptProfilesToCodex()).toBe(true);
  expect([table(MAIN), on(OLD).profile()]).toEqual([{ model: 'plain', profiles: { deep: { model: 'deep' } } }, 'deep']);

  await on(NEW).adaptProfilesToCodex();
  expect([table(MAIN), table(DEEP), backups(), said]).toEqual([asNew, { model: 'deep' }, [], []]);
});

it.each([
  [OLD, { deep: { model: 'deeper' } }],
  [NEW, undefined],
])('leaves them as %s has them when it knows no version, as in a gateway', async (version, profiles) => {
  await sync(version);
  await sync(undefined, FLEET.replace('model = "deep"', 'model = "deeper"'));
  expect([table(MAIN).profiles, table(DEEP)]).toEqual([profiles, { model: 'deeper' }]);
});

it("takes the user's keys along in both directions, and leaves their own profiles alone", async () => {
  write(MAIN, '[profiles.mine]\nmodel = "mine" # Cheap.\n');
  await sync(NEW);
  append(DEEP, 'model_verbosity = "low"\n');
  await sync(OLD);
  const mine = { model: 'mine' };
  expect(table(MAIN).profiles).toEqual({ mine, deep: { model: 'deep', model_verbosity: 'low' } });

  write(MAIN, text(MAIN).replace('"low"', '"high"\nsandbox_mode = "read-only"'));
  await sync(NEW);
  expect([table(MAIN).profiles, table(DEEP)]).toEqual([
    { mine },
    { model: 'deep', model_verbosity: 'high', sandbox_mode: 'read-only' },
  ]);
  expect([text(MAIN), backups().join(), said.at(-1)]).toEqual([
    expect.stringContaining('# Cheap.'),
    expect.stringContaining('model_verbosity = "low"'),
    expect.stringContaining(`is now in ${join(home, DEEP)}`),
  ]);
});

it.each([OLD, NEW])("on %s saves a user's table that a profile of the fleet's replaces", async (version) => {
  await sync(version, 'model = "plain"\n');
  append(MAIN, '[profiles.deep]\nmodel = "mine"\n');
  await sync(version);
  expect([text(MAIN).includes('mine'), table(DEEP), backups()]).toEqual([
    false,
    { model: 'deep' },
    [expect.stringContaining('"mine"')],
  ]);
});

it.each([OLD, NEW])('on %s takes out a table that the fleet has dropped', async (next) => {
  await sync(OLD);
  await sync(next, 'model = "plain"\n');
  expect([table(MAIN), table(DEEP)]).toEqual([{ model: 'plain' }, undefined]);
});

it("withdraws the tables with the rest, and keeps the user's keys", async () => {
  await sync(OLD);
  append(MAIN, 'model_verbosity = "low"\n');
  await on(OLD).apply({ status: 'missing' });
  expect([table(MAIN), table(DEEP)]).toEqual([{ profiles: { deep: { model_verbosity: 'low' } } }, undefined]);
});

it("keeps the user's keys in config.toml until the profile's file can take them", async () => {
  await sync(OLD);
  append(MAIN, 'model_verbosity = "low"\n');
  write(DEEP, 'broken = "');
  expect(await on(NEW).adaptProfilesToCodex()).toBe(false);
  expect(table(MAIN).profiles).toEqual({ deep: { model_verbosity: 'low' } });

  write(DEEP, '');
  expect(await sync(NEW)).toBe(true);
  expect([table(MAIN), table(DEEP)]).toEqual([{ model: 'plain' }, { model: 'deep', model_verbosity: 'low' }]);
});

it.each([
  [OLD, { deep: { model: 'deep' } }],
  [NEW, undefined],
])('on %s takes over what the older wrapper wrote', async (version, profiles) => {
  write(MAIN, FLEET);
  await sync(version);
  expect(table(MAIN)).toEqual({ model: 'plain', profiles });
});

it("gives back the user's values when the fleet's config leaves, whatever both sides did meanwhile", async () => {
  const value = fc.constantFrom(1n, 2n, 'a');
  const inner = fc.dictionary(fc.constantFrom('a', 'b'), value, { minKeys: 1 });
  const config = fc.record({ a: value, b: value, t: inner, u: inner }, { requiredKeys: [] });
  const check = async (own, fleets) => {
    home = scratchDir(teardown);
    write(MAIN, `# Mine.\n${writeToml(own)}`);
    const before = text(MAIN);
    for (const fleet of fleets) await sync(NEW, writeToml(fleet));
    await on(NEW).apply({ status: 'missing' });
    expect(text(MAIN)).toBe(before);
  };
  await fc.assert(fc.asyncProperty(config, fc.array(config, { maxLength: 3 }), check), {
    ...PROPERTY_RUN,
    numRuns: 100,
  });
});

it('keeps what the user wrote after the fleet let go of a key, and what they added', async () => {
  write(MAIN, 'a = "before"\nb = "before"\n');
  await sync(NEW, 'a = "fleet"\nb = "fleet"\n');
  await sync(NEW, 'b = "fleet"\n');
  append(MAIN, 'a = "after"\nc = "after"\n');
  await on(NEW).apply({ status: 'missing' });
  expect(table(MAIN)).toEqual({ a: 'after', b: 'before', c: 'after' });
});
