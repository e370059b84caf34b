import { scratchDir, Teardown } from '@codex-fleet/testing';
import { readdirSync } from 'node:fs';
import { startApi, startApiOn, startApiWithRunner } from '../../../../test/start-api';

const teardown = new Teardown();
afterAll(teardown.run);

let api, openAi;
beforeAll(async () => ({ api, openAi } = await startApiWithRunner(teardown)));

const store = (settings) => api.admin('POST /admin/config/store', { settings });

it.each([
  ['profile', { model: 'gpt-5.5', profile: 'x', profiles: [{ name: 'x', model: 'gpt-5.5' }] }, 'no longer supported'],
  [
    'approval_policy',
    { model: 'gpt-5.5', approval_policy: 'untrusted', custom_toml: 'bogus = 1' },
    'no longer supported',
  ],
  ['approval_policy', { approval_policy: 'auto' }, 'unknown variant `auto`'],
  ['model_provider', { model_provider: 'nobody' }, '`nobody` not found'],
  [
    'mcp_servers.a',
    { custom_toml: '[mcp_servers.a]\nurl = "http://127.0.0.1:1"\nargs = ["x"]' },
    'args is not supported',
  ],
  ['profiles.p.approval_policy', { profiles: [{ name: 'p', approval_policy: 'untrusted' }] }, 'no longer supported'],
])('refuses a config whose %s would stop Codex, and keeps the one it has', async (key, settings, reason) => {
  const before = await api.get('/admin/config');
  const { status, body } = await store(settings);
  expect([status, body.errors]).toEqual([422, { [key]: [expect.stringContaining(reason)] }]);
  expect(await api.get('/admin/config')).toEqual(before);
});

it('saves a good config with no warnings', async () => {
  const settings = {
    model: 'gpt-5.5',
    approval_policy: 'on-request',
    profiles: [{ name: 'p', sandbox_mode: 'read-only' }],
  };
  expect((await store(settings)).data.warnings).toEqual([]);
});

it('warns of every unknown key and of a file that only hosts have, and acts on nothing that the config says', async () => {
  const folder = scratchDir(teardown);
  const { status, data } = await store({
    features: { 'no.such': true },
    mcp_servers: [{ name: 'm', command: 'touch', args: [`${folder}/started`] }],
    custom_toml: `bogus = 1\nsqlite_home = "${folder}/state"\nmodel_instructions_file = "/only/on/hosts.md"\n[tui]\nzz = 1`,
  });
  expect(status).toBe(200);
  expect(data.warnings.map((warning) => warning.split(' ')[0]).sort()).toEqual([
    'bogus',
    'features.no.such',
    'model_instructions_file',
    'tui.zz',
  ]);
  expect([readdirSync(folder), openAi.proxy.refused]).toEqual([[], []]);
});

it('says so when the runner is off, and does not restore what was saved then if Codex refuses it', async () => {
  const off = await startApi(teardown);
  const saved = await off.post('/admin/config/store', { settings: { approval_policy: 'untrusted' } });
  expect(saved.warnings).toEqual(['Codex has not checked this config: the runner is off.']);
  await off.stop();

  const on = await startApiOn(teardown, { ...off.env, ...openAi.env, AUTH_RUNNER: 'embedded' });
  const [{ id }] = (await on.get('/admin/config/history')).versions;
  expect((await on.admin(`POST /admin/document-versions/${id}/restore`)).status).toBe(422);
});
