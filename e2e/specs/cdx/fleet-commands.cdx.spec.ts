import { Authority, REPO_ROOT, Teardown } from '@codex-fleet/testing';
import { shellQuote } from '@codex-fleet/util/shell-quote';
import { join } from 'node:path';
import { codexFleet } from '../../src/fleet';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

/** The commands run as in another shell, which knows neither HOST nor PORT. */
async function start(overrides = {}, ...flags) {
  const scene = await Scene.start(teardown, { HOST: '127.0.0.4', ...overrides }, ...flags);
  const env = { ...scene.fleet.env, HOST: undefined, PORT: undefined, ADMIN_ACCESS_MODE: undefined };
  const run = (...args) => codexFleet(teardown, env, ...args).endInput();
  return { scene, env, run, json: async (...args) => JSON.parse((await run(...args, '--json')).stdout) };
}

it('adds, lists, renames and removes hosts, and asks before it replaces a key', async () => {
  const { scene, env, run, json } = await start();
  const machine = scene.machine();
  expect((await machine.shell((await run('hosts', 'add', 'laptop', '--roaming')).stdout)).code).toBe(0);
  expect(await run('hosts', 'add', 'LAPTOP')).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining('--replace'),
  });
  const terminal = scene.machine();
  Object.assign(terminal.env, env);
  const asking = terminal.onTerminal(`node ${shellQuote(join(REPO_ROOT, 'bin/codex-fleet.mjs'))} hosts add laptop`);
  await asking.printed(/Replace its key\? \[y\/N\]/);
  expect((await asking.endInput('n\n')).code).toBe(1);
  expect((await machine.cdx('status')).code).toBe(0);

  expect((await run('hosts', 'rename', 'laptop', 'Zoë')).stdout).toBe('laptop is now Zoë.\n');
  expect((await run('hosts')).stdout).toMatch(/^NAME .*\nZoë +127\.0\.0\.\d .* roams\n$/);
  const { host, installer } = await json('hosts', 'add', 'zoë', '--replace');
  expect([host.api_key, installer.command]).toEqual([undefined, expect.stringContaining(scene.fleet.url)]);
  expect((await machine.cdx('status')).code).toBe(1);
  expect(await json('hosts', 'remove', 'Zoë')).toEqual({ deleted: host.id });
  expect(await json('hosts', 'list')).toEqual({ hosts: [] });
  expect(await run('hosts', 'remove', 'Zoë')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no host named'),
  });
});

it('makes, lists and revokes join keys', async () => {
  const { scene, run, json } = await start();
  const { stdout, stderr } = await run('join-keys', 'add', 'ci', '--ephemeral', '--max-uses', '2');
  expect(stderr).toContain("works only on the server's own machine");
  await scene.machine().shell(stdout);
  expect([(await json('hosts')).hosts.length, (await json('hosts', '--all')).hosts.length]).toEqual([0, 1]);
  expect((await run('join-keys')).stdout).toMatch(/\n1 +ci +active +1 of 2 +1 ephemeral/);
  expect((await run('join-keys', 'add', 'x', '--max-uses', 'many')).stderr).toContain('must be a whole number');
  expect(await json('join-keys', 'revoke', 'ci', '--remove-hosts')).toMatchObject({ removed_hosts: 1 });
  expect(await json('join-keys', 'list')).toMatchObject({ join_keys: [{ state: 'revoked', hosts: 0 }] });
});

it('finds the server for login-link and doctor, which tries the addresses that hosts are given', async () => {
  const PUBLIC_BASE_URL = 'http://127.0.0.1:1';
  const { scene, env, run } = await start({}, '--listen', '127.0.0.2:0');
  const [, url] = await scene.fleet.process.printed(/Other machines: (\S+)/);
  expect((await run('login-link')).stdout).toContain(`${scene.fleet.url}/console/#sign-in=`);
  expect((await codexFleet(teardown, { ...env, PUBLIC_BASE_URL }, 'login-link').endInput()).stdout).toContain(
    PUBLIC_BASE_URL,
  );
  expect((await run('doctor')).stdout).toContain(`ok       Hosts are given ${url}, and the server answers there`);
  expect(await (await start({ PUBLIC_BASE_URL })).run('doctor')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining(`problem  Hosts are given ${PUBLIC_BASE_URL}, but`),
  });
});

it('says at start-up when nobody can sign in', async () => {
  const { scene } = await start({ ADMIN_ACCESS_MODE: 'mtls' });
  await scene.fleet.process.printed(/Console:/);
  expect(scene.fleet.process.stderr).toContain('Warning: No admin can get in');
});

it("gets in with an admin's certificate, from anywhere", async () => {
  const authority = new Authority(teardown);
  const [server, admin] = [authority.issue('fleet', 'IP:127.0.0.4'), authority.issue('me')];
  const { scene, run } = await start({ TLS_CERT: server.cert, TLS_KEY: server.key, ADMIN_CLIENT_CA: authority.cert });
  expect((await run('hosts')).stderr).toContain('Set ADMIN_CERT and ADMIN_KEY');
  const elsewhere = {
    HOME: scene.machine().home,
    ADMIN_URL: scene.fleet.url,
    ADMIN_CERT: admin.cert,
    ADMIN_KEY: admin.key,
  };
  expect((await codexFleet(teardown, elsewhere, 'hosts').endInput()).stderr).toContain('NODE_EXTRA_CA_CERTS');
  const trusting = { ...elsewhere, NODE_EXTRA_CA_CERTS: authority.cert };
  expect((await codexFleet(teardown, trusting, 'hosts', 'add', 'box').endInput()).stdout).toContain('/install/');
});
