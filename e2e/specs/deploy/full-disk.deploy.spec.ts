import {
  createServerEnvironment,
  FakeOpenAi,
  FleetApi,
  freePort,
  REPO_ROOT,
  runnerEnvironment,
  scratchDir,
  Teardown,
  waitFor,
} from '@codex-fleet/testing';
import { existsSync, readdirSync, readFileSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { TestProcess } from '../../src/process';

const teardown = new Teardown();
afterEach(teardown.run);

// The disk exists only in a namespace of the server's own, and lasts through one restart.
const ON_A_SMALL_DISK = `mount -t tmpfs -o size=48m tmpfs "$DATA_DIR" || exit
"$0" "$1" serve & echo "server $!"; wait; read -r _; exec "$0" "$1" serve`;

let openAi, fleet, shell, disk;
beforeEach(async () => {
  openAi = await FakeOpenAi.start(teardown);
  const env = {
    ...(await createServerEnvironment(teardown)),
    ...runnerEnvironment(teardown, openAi),
    PATH: process.env.PATH,
    PORT: String(await freePort()),
    DATA_DIR: scratchDir(teardown),
    DATABASE_URL: undefined,
  };
  const script = ['sh', '-c', ON_A_SMALL_DISK, process.execPath, join(REPO_ROOT, 'bin/codex-fleet.mjs')];
  shell = new TestProcess(teardown, 'unshare', ['--map-root-user', '--mount', ...script], { env });
  fleet = new FleetApi((await shell.printed(/listening on (\S+)\n/))[1], env.ADMIN_TOKEN);
  disk = `/proc/${shell.child.pid}/root${env.DATA_DIR}`;
  await fleet.admin('POST /admin/auth/upload', { auth: openAi.signIn() });
});

const fill = () => expect(() => writeFileSync(join(disk, 'filler'), Buffer.alloc(64 << 20))).toThrow('ENOSPC');
const makeRoom = () => rmSync(join(disk, 'filler'));
const refresh = () => fleet.admin('POST /admin/runner/run', { refresh: true });
const login = async () => (await fleet.admin('GET /admin/login')).data;
function placeInMemory() {
  const home = readdirSync(join(disk, 'runner')).find((name) => name.length === 64);
  return readlinkSync(join(disk, 'runner', home, 'auth.json'));
}

it('keeps the new tokens when the disk fills while OpenAI answers, and leaves none in memory', async () => {
  let place;
  openAi.signInService.afterRefresh = async () => ((place = placeInMemory()), fill());
  await refresh();
  openAi.signInService.afterRefresh = undefined;
  makeRoom();
  await waitFor('the result', async () => (await login()).login.source === 'refresh');
  expect((await refresh()).data).toMatchObject({ applied: true, runner_state: 'ok' });
  expect([openAi.oauth, existsSync(dirname(place))]).toEqual([{ refreshed: 2, refused: 0, revoked: 0 }, false]);
});

it('keeps them when the server is killed as well', async () => {
  let place;
  openAi.signInService.afterRefresh = async () => {
    place = placeInMemory();
    fill();
    process.kill(Number((await shell.printed(/server (\d+)/))[1]), 'SIGKILL');
  };
  await expect(refresh()).rejects.toThrow();
  await waitFor('Codex to write', () => readFileSync(place, 'utf8').includes(openAi.accounts.issuedRefreshTokens[1]));
  openAi.signInService.afterRefresh = undefined;
  makeRoom();
  shell.child.stdin.write('\n');
  await shell.printed(/listening on[^]*listening on/);
  expect(await login()).toMatchObject({ state: 'ok', login: { source: 'refresh' } });
  expect(openAi.oauth).toEqual({ refreshed: 1, refused: 0, revoked: 0 });
});

it('sends no token while the disk is full', async () => {
  fill();
  await refresh();
  expect(openAi.signInService.refreshRequests).toBe(0);
  makeRoom();
  expect((await refresh()).data).toMatchObject({ applied: true, runner_state: 'ok' });
});
