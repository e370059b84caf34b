import { createServerEnvironment, Teardown } from '@codex-fleet/testing';
import { parseToml } from '@codex-fleet/util/toml';
import { writeFileSync } from 'node:fs';
import { createPhpFleet, LATER_LAYOUT, phpTime } from '../../../test/php-fleet';
import { BUILD, EMPTY_RETRIEVE, startApiOn } from '../../../test/start-api';
import { Config } from '../../platform/config/config';
import { importFleet } from './import-fleet';

const teardown = new Teardown();
afterEach(teardown.run);

let php, env;
beforeEach(async () => {
  php = await createPhpFleet(teardown);
  for (const sql of LATER_LAYOUT) await php.query(sql);
  env = { ...(await createServerEnvironment(teardown)), DATABASE_URL: undefined };
});

const runImport = (options = {}) =>
  importFleet(new Config(env), { envFile: php.envFile, build: BUILD, ...options }, () => undefined);
const addConfig = (body, settings) => php.add('client_config_documents', { body, settings: JSON.stringify(settings) });

describe('the config', () => {
  it('stops the import if Codex would not start with it, which the dry run says first', async () => {
    const host = await php.addHost('web');
    await addConfig('approval_policy = "untrusted"\n', { approval_policy: 'untrusted' });
    const reason = /approval_policy would stop Codex.*--without-config/s;
    expect((await runImport({ dryRun: true })).problems).toEqual([expect.stringMatching(reason)]);
    await expect(runImport()).rejects.toThrow(reason);

    const { tables } = await runImport({ withoutConfig: true });
    expect(tables).toContainEqual(expect.objectContaining({ name: 'hosts', imported: 1 }));
    const api = await startApiOn(teardown, env);
    expect((await api.withKey(host.key)('POST /config/retrieve')).data.status).toBe('missing');
  });

  it('is not held against an import in which only an earlier version is bad', async () => {
    await addConfig('approval_policy = "untrusted"\n', {});
    await addConfig('model = "a"\n', { model: 'a' });
    expect(await runImport()).toMatchObject({ problems: [], notes: [] });
  });

  it("keeps a profile's tables through a save, and names what a save would lose", async () => {
    const tables = { features: { apps: false }, sandbox_workspace_write: { network_access: false } };
    const body = `hide_agent_reasoning = true
[profiles.careful.features]
apps = false
[profiles.careful.sandbox_workspace_write]
network_access = false
`;
    await addConfig(body, { hide_agent_reasoning: true, profiles: [{ name: 'careful', ...tables }] });
    expect((await runImport()).notes).toEqual([expect.stringContaining('drop or change hide_agent_reasoning. ')]);
    const api = await startApiOn(teardown, env);
    const { content } = await api.post('/admin/config/store', await api.get('/admin/config'));
    expect(parseToml(content).profiles).toEqual({ careful: tables });
  });
});

it('keeps a temporary host temporary, and leaves out one that has expired', async () => {
  const brief = await php.addHost('brief', { expires_at: phpTime(Date.now() + 7_200_000) });
  const lasting = await php.addHost('lasting');
  await php.addHost('over', { expires_at: phpTime(Date.now() - 1000) });
  expect((await runImport()).notes).toContainEqual(expect.stringMatching(/^over has expired/));
  const api = await startApiOn(teardown, env);
  expect((await api.get('/admin/hosts')).hosts).toMatchObject([
    { id: brief.id, idle_limit_minutes: 120 },
    { id: lasting.id, idle_limit_minutes: null, expires_at: null },
  ]);
});

it("goes on skipping the certificate's check on a host that did, and says so", async () => {
  const [lax, strict] = [
    await php.addHost('lax', { curl_insecure: 1 }),
    await php.addHost('strict', { curl_insecure: 0 }),
  ];
  expect((await runImport()).notes.filter((note) => note.includes('certificate'))).toEqual([
    expect.stringMatching(/^lax /),
  ]);
  const api = await startApiOn(teardown, env);
  const skips = async ({ key }) =>
    (await api.withKey(key)('GET /wrapper/download')).text.includes('"skipsTlsChecks":true');
  expect([await skips(lax), await skips(strict)]).toEqual([true, false]);
});

it('names every table, column, setting and variable that holds data and is left out, and nothing else', async () => {
  await php.query('ALTER TABLE logs ADD `odd``name` text, ADD never_set text, ADD off tinyint(1) DEFAULT 0');
  for (const table of ['`new one`', 'empty_one']) await php.query(`CREATE TABLE ${table} (created_at text)`);
  await php.add('`new one`', {});
  await php.add('logs', { action: 'a' });
  await php.add('logs', { action: 'b', 'odd`name': 'secret' });
  await php.add('skills', { slug: 'ship', manifest: 'Ship it.' });
  await php.add('skills', { slug: 'retired', deleted_at: phpTime() });
  for (const name of ['cdx_model', 'cdx_reasoning_effort', 'runner_state', 'theme']) await php.set(name, 'secret');
  writeFileSync(php.envFile, `${php.envText}PRICING_URL=secret\nCADDY_DOMAIN=a\nTOKEN_MIN_LENGTH=\n`);

  expect((await runImport()).notes).toEqual([
    'These tables hold data, and are left out: new one.',
    'These columns hold data, and are left out: logs.odd`name.',
    'These settings are left out: theme.',
    expect.stringContaining('These skills are left out: ship. '),
    expect.stringContaining('does not: PRICING_URL. '),
  ]);
});

it('keeps hosts on the old wrapper until an admin moves them, one or all', async () => {
  const [first, second] = [await php.addHost('first'), await php.addHost('second')];
  await runImport();
  await runImport({ keepWrappers: true });
  await runImport();
  const api = await startApiOn(teardown, env);
  const offerTo = async ({ key }, wrapper_version = '2025.12.13-02') => {
    const { versions } = (await api.withKey(key)('POST /auth', { ...EMPTY_RETRIEVE, wrapper_version })).data;
    return [
      versions.wrapper_version,
      versions.wrapper_sha256,
      (await api.withKey(key)('GET /wrapper/download')).status,
    ];
  };
  const [kept, moved] = [
    ['2025.12.13-02', '', 409],
    [BUILD.version, expect.stringMatching(/^\w{64}$/), 200],
  ];
  expect([await offerTo(first), await offerTo(second)]).toEqual([kept, kept]);

  await api.post(`/admin/hosts/${first.id}/old-wrapper`, { keep: false });
  expect([await offerTo(first, '0.2.0'), await offerTo(second)]).toEqual([moved, kept]);
  expect((await api.admin(`POST /admin/hosts/${first.id}/old-wrapper`, { keep: true })).status).toBe(422);
  expect((await api.get('/admin/hosts?page=1&only=old_wrapper')).hosts).toMatchObject([
    { id: second.id, keeps_old_wrapper: true },
  ]);
  expect([await api.post('/admin/hosts/move-to-cdx'), await offerTo(second)]).toEqual([{ moved: 1 }, moved]);
});
