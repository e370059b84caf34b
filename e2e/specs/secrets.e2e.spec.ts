import { filesHolding, randomId, scratchDir, Teardown } from '@codex-fleet/testing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { codexFleet } from '../src/fleet';
import { Scene } from '../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

it("keeps planted secrets out of logs, metrics, errors, a dump and every command's output, through a whole life", async () => {
  const planted = randomId('planted-');
  const scene = await Scene.start(teardown, {
    LOG_LEVEL: 'debug',
    PRICING_URL: `http://127.0.0.1:1/?token=${planted}`,
  });
  const { fleet, openAi } = scene;
  const login = openAi.signIn();
  await scene.upload(login);
  await scene.set('runner/run', { refresh: true });
  const refreshed = await scene.fleetLogin();
  await scene.set('agents/store', { content: planted });
  await scene.set('webhooks', { url: `http://127.0.0.1:1/${planted}` });
  const host = await fleet.register();
  await fleet.anonymous(`GET /install/${host.installer.token}`);
  await host.call('POST /sync');
  const cookie = (await fleet.anonymous('POST /sign-in', { secret: fleet.adminToken })).headers['set-cookie'][0];

  const answers = await Promise.all([
    host.call('POST /auth', `{"auth":"${planted}`),
    host.call('POST /auth', { command: 'store', auth: { OPENAI_API_KEY: `${planted} x` } }),
    host.call('POST /sync', { offer: planted }),
    fleet.withKey(planted)(`POST /sync?key=${planted}`),
    fleet.anonymous(`GET /install/${planted}`),
    fleet.anonymous(`GET /${planted}`),
    fleet.anonymous('POST /sign-in', { secret: planted }),
    fleet.admin('POST /admin/auth/upload', { auth: `{${planted}` }),
    fleet.admin('POST /admin/config/store', { settings: { custom_toml: `token = ${planted}` } }),
    ...['webhooks/1/test', 'prices/refresh'].map((path) => fleet.admin(`POST /admin/${path}`)),
    ...['admin/logs?limit=500', 'admin/overview', 'admin/runner', 'metrics'].map((path) => fleet.admin(`GET /${path}`)),
  ]);

  const folder = scratchDir(teardown);
  const keyFile = join(fleet.env.DATA_DIR, 'encryption.key');
  const key = readFileSync(keyFile, 'utf8').trim();
  const run = (env, ...args) => codexFleet(teardown, env, ...args).finished;
  const whileRunning = await Promise.all([run(fleet.env, 'backup', join(folder, 'dump')), run(fleet.env, 'doctor')]);
  const server = await fleet.process.signal('SIGTERM');
  const afterwards = await Promise.all([
    run(fleet.env, 'rotate-key'),
    run({ DATA_DIR: folder, AUTH_ENCRYPTION_KEY: key }, 'restore', join(folder, 'dump')),
  ]);
  expect([...whileRunning, ...afterwards]).toMatchObject(
    [/^Wrote \d+ rows/, /^ok .* opens all/m, /now encrypts all/, /^Restored \d+ rows/].map((pattern) => ({
      code: 0,
      stdout: expect.stringMatching(pattern),
    })),
  );
  expect(whileRunning[0].stderr).toContain('hosts: 2 of 2');

  const tokens = [login, refreshed].flatMap(({ tokens }) => [
    tokens.access_token,
    tokens.refresh_token,
    tokens.id_token,
  ]);
  const secrets = [planted, host.key, host.installer.token, fleet.adminToken, /=([^;]+)/.exec(cookie)[1], ...tokens];
  expect(new Set(secrets).size).toBe(11);
  const shown = JSON.stringify([answers.map(({ text }) => text), server, whileRunning, afterwards]);
  expect([...secrets, key].filter((secret) => shown.includes(secret))).toEqual([]);
  expect([filesHolding(folder, [...secrets, key]), filesHolding(fleet.env.DATA_DIR, secrets)]).toEqual([[], []]);
  expect(filesHolding(folder, [host.fqdn])).toHaveLength(2);
});
