import { Authority, closeServer, FakeService, Teardown } from '@codex-fleet/testing';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { Fleet } from '../../src/fleet';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

const add = async (scene, address) => (await scene.set('addresses', { address })).address;
const fleetUrlOf = async (machine) => JSON.parse((await machine.cdx('status', '--json')).stdout).fleet;

async function start(...flags) {
  const scene = await Scene.start(teardown, {}, ...flags);
  await scene.upload(scene.openAi.signIn());
  const machine = scene.machine();
  return { scene, machine, host: await scene.enrol(machine) };
}

it('sends nothing to another certificate, even one that the machine trusts', async () => {
  const { scene, machine } = await start('--listen', '127.0.0.2:0');
  const [{ url, pin }] = (await scene.fleet.admin('GET /admin/addresses')).data.added;
  const commands = [
    (await scene.fleet.register()).installer.command,
    (await scene.set('join-keys', { name: 'k' })).command,
  ];
  expect((await machine.exec('hello')).code).toBe(0);
  await scene.fleet.process.signal('SIGTERM');

  const authority = new Authority(teardown);
  const { cert, key } = authority.issue('other', 'IP:127.0.0.2');
  const seen = [];
  const other = createServer({ cert: readFileSync(cert), key: readFileSync(key) }, ({ url, headers }, response) => {
    seen.push([url, headers['x-api-key']]);
    response.end();
  });
  await once(other.listen(new URL(url).port, '127.0.0.2'), 'listening');
  teardown.add(() => closeServer(other));

  const newcomer = scene.machine();
  for (const { env } of [machine, newcomer])
    Object.assign(env, { SSL_CERT_FILE: authority.cert, CURL_CA_BUNDLE: authority.cert });
  for (const command of commands) expect((await newcomer.shell(command)).stderr).toContain('pinned');
  expect(existsSync(newcomer.cdxPath)).toBe(false);
  expect((await machine.cdx('sync')).stderr).toContain("does not have the fleet's certificate");
  expect((await machine.cdx('--move-to', url, '--pin', pin)).stderr).toContain(
    'does not have the key that --pin names',
  );
  expect(seen).toEqual([['/health', undefined]]);
});

it('follows the server while the old address answers, and sends no key to one where the fleet is not', async () => {
  const { scene, machine, host } = await start();
  const stranger = await FakeService.start(teardown, { body: {} });
  await scene.set('addresses/move', { to: stranger.url });
  expect((await machine.cdx('sync')).stderr).toContain('not as a Codex Fleet server does. cdx was not updated');
  expect(stranger.requests.map(({ headers }) => headers['x-api-key'])).toEqual([undefined]);
  await machine.shell((await scene.set('join-keys', { name: 'again' })).command);
  expect(await fleetUrlOf(machine)).toBe(scene.fleet.url);

  const { url } = await add(scene, '127.0.0.2:0');
  await scene.set('addresses/move', { to: url });
  expect((await machine.exec('hello')).stderr).toContain(`The fleet has moved to ${url}`);
  expect((await machine.cdx('sync')).stderr).not.toContain('Updated');
  expect((await scene.fleet.admin(`GET /admin/hosts/${host.id}/details`)).data.host).toMatchObject({
    server_url: url,
    moving_to: null,
  });
});

it('stays where its user points it, when it cannot follow a move', async () => {
  const { scene, machine } = await start();
  const stranger = await FakeService.start(teardown, { body: {} });
  await scene.set('addresses/move', { to: stranger.url });
  const { url, pin } = await add(scene, '127.0.0.2:0');
  expect((await machine.cdx('--move-to', url, '--pin', pin)).code).toBe(0);
  expect((await machine.cdx('sync')).stderr).not.toContain('not updated');
  expect([await fleetUrlOf(machine), stranger.requests]).toEqual([url, []]);
});

it('takes the address of a join command when its own has closed, and keeps its key', async () => {
  const { scene, machine } = await start();
  const { id, url, pin } = await add(scene, '127.0.0.2:0');
  await machine.cdx('--move-to', url, '--pin', pin);
  await scene.fleet.admin(`DELETE /admin/addresses/${id}`);
  expect((await machine.shell((await scene.set('join-keys', { name: 'again' })).command)).stderr).toContain(
    'keeps its key',
  );
  expect(await fleetUrlOf(machine)).toBe(scene.fleet.url);
  expect((await scene.fleet.admin('GET /admin/hosts')).data.hosts).toHaveLength(1);
});

it('is pointed at a server that has moved by one command, and at no other fleet', async () => {
  const { scene, machine, host } = await start();
  const stranger = await Fleet.start(teardown, scene.openAi);
  expect(await machine.cdx('--move-to', stranger.url)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("another fleet's"),
  });
  expect(await machine.cdx('--move-to', 'http://fleet.test')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--allow-http'),
  });

  await scene.fleet.process.signal('SIGTERM');
  scene.fleet = await Fleet.startOn(teardown, { ...scene.fleet.env, PORT: '0' }, ['--listen', '127.0.0.3:0']);
  const [{ url, move_command }] = (await scene.fleet.admin('GET /admin/addresses')).data.added;
  expect((await machine.cdx('--move-to', url)).stderr).toContain('with --pin');
  await scene.set(`hosts/${host.id}/address`, { ip: '127.0.0.77' });
  const moved = await machine.shell(`~/.local/bin/${move_command}`);
  expect(moved).toMatchObject({ code: 1, stderr: expect.stringContaining('Allow this address') });

  const [{ refused }] = (await scene.fleet.admin('GET /admin/overview')).data.refused_hosts;
  await scene.set(`hosts/${host.id}/address`, { ip: refused.ip });
  expect(await machine.exec('hello')).toMatchObject({ code: 0, stderr: expect.not.stringContaining('Updated cdx') });
  expect(await scene.counted()).toMatchObject({ events: 1 });
});
