import { Teardown, waitFor } from '@codex-fleet/testing';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { HostService } from '../../src/host-service';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, machine, service;
beforeEach(async () => {
  scene = await Scene.start(teardown);
  await scene.upload(scene.openAi.signIn());
  machine = scene.machine();
  service = HostService.allow(teardown, machine);
});

const isAlive = (pid) =>
  /^[^Z]/.test(spawnSync('ps', ['-o', 'state=', '-p', String(pid)], { encoding: 'utf8' }).stdout);

async function kill(pid) {
  process.kill(pid, 'SIGKILL');
  await waitFor('it to end', () => !isAlive(pid));
}

it('is started by the installer with no service manager, again by a launch after kill -9, and by the line for boot', async () => {
  const { output, id } = await scene.enrol(machine);
  const first = await service.ready();
  await kill(first);
  expect((await machine.cdx('service', 'status')).code).toBe(1);
  await machine.shell('CDX_SERVICE=off ~/.local/bin/cdx sync');
  expect(service.record().pid).toBe(first);
  await Promise.all([machine.exec('hello'), machine.exec('hello')]);
  const second = await service.ready(first);

  await scene.set(`hosts/${id}/name`, { fqdn: 'renamed' });
  await kill(await service.ready(second));
  const [, atBoot] = /^@reboot (.*)/m.exec(output);
  const cron = machine.start(
    'env',
    '-i',
    `HOME=${machine.home}`,
    'PATH=/usr/bin:/bin',
    'sh',
    '-c',
    `exec env ${atBoot}`,
  );
  await service.until('the line for boot to work', ({ pid, ready }) => ready && pid === cron.child.pid);
  expect(await scene.counted()).toMatchObject({ events: 2 });
});

it('is only offered to a host that is enrolled already, once, and stays away when it is removed', async () => {
  machine.env.CDX_SERVICE = 'off';
  const { id } = await scene.enrol(machine);
  machine.env.CDX_SERVICE = undefined;
  expect((await machine.cdx('--update')).stderr).toContain('cdx service install');
  expect((await machine.exec('hello')).stderr).not.toContain('service');
  expect((await machine.cdx('--doctor')).stdout).toContain('cdx service install');
  expect(service.record()).toEqual({});

  expect((await machine.cdx('service', 'install')).code).toBe(0);
  const pid = await service.ready();
  expect((await machine.cdx('service', 'remove')).code).toBe(0);
  expect((await machine.exec('hello')).stderr).not.toContain('service');
  expect([isAlive(pid), service.record()]).toEqual([false, {}]);
  expect((await scene.fleet.admin(`GET /admin/hosts/${id}/details`)).data.host.service).toBeNull();
});

it('goes on under the new key of a host that is enrolled again', async () => {
  const { fqdn } = await scene.enrol(machine);
  const first = await service.ready();
  await scene.enrol(machine, { fqdn });
  await service.ready(first);
  expect((await machine.shell('codex exec --skip-git-repo-check hello')).code).toBe(0);
});

it('is not installed on an ephemeral host', async () => {
  const { command } = await scene.set('join-keys', { name: 'ci', ephemeral: true });
  expect((await machine.shell(command)).stderr).not.toContain('service');
  expect((await machine.exec('hello')).stderr).not.toContain('service');
  expect([(await machine.cdx('service', 'install')).code, service.record()]).toEqual([1, {}]);
});

it('has a shim with which codex starts cdx, and --uninstall removes both', async () => {
  Object.assign(machine.env, { CDX_SHIM: '1', PATH: `${dirname(machine.cdxPath)}:${machine.env.PATH}` });
  await scene.enrol(machine);
  const pid = await service.ready();
  expect((await machine.shell('codex exec --skip-git-repo-check status')).stderr).toMatch(/cdx: .* tokens/);
  expect((await machine.shell('codex --version')).stdout).toMatch(/^codex-cli /);

  expect((await machine.cdx('--uninstall', '--yes')).code).toBe(0);
  expect([isAlive(pid), readdirSync(dirname(machine.cdxPath)), machine.login()]).toEqual([false, [], undefined]);
  expect(existsSync(join(machine.codexHome, 'cdx'))).toBe(false);
});

it('puts its shim in the place of no other program', async () => {
  machine.env.CDX_SERVICE = 'off';
  mkdirSync(dirname(machine.cdxPath), { recursive: true });
  writeFileSync(join(dirname(machine.cdxPath), 'codex'), 'mine');
  await scene.enrol(machine);
  expect(await machine.cdx('shim', 'on')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('another program'),
  });
  await machine.cdx('shim', 'off');
  expect(readdirSync(dirname(machine.cdxPath))).toEqual(['cdx', 'codex']);
});

it("starts the program behind npm's launcher itself", async () => {
  machine.env.CDX_SERVICE = 'off';
  await scene.enrol(machine);
  const starts = join(machine.tools, 'starts');
  writeFileSync(`${starts}.cjs`, `require('fs').appendFileSync('${starts}', process.argv[1] + '\\n');`);
  await machine.exec('hello');
  machine.env.NODE_OPTIONS = `--require ${starts}.cjs`;
  expect((await machine.exec('hello')).code).toBe(0);
  expect((await machine.shell(`cat '${starts}'`)).stdout).toBe(`${machine.cdxPath}\n`);
});

it('takes the memory server out of the process group that Codex would wait for, and ends it with Codex', async () => {
  machine.env.CDX_SERVICE = 'off';
  await scene.set('config/store', { settings: {} });
  await scene.enrol(machine);
  const servers = () =>
    spawnSync('ps', ['-eww', '-o', 'pid=,pgid=,args='], {
      encoding: 'utf8',
      env: { ...process.env, LC_ALL: 'C.UTF-8' },
    })
      .stdout.split('\n')
      .filter((line) => line.includes(dirname(machine.home)) && /node .* --memory-server/.test(line))
      .map((line) => line.trim().split(/ +/, 2));
  let running;
  scene.openAi.script({ text: 'Done.', meanwhile: () => waitFor('the server', () => (running = servers()[0])) });
  await machine.exec('hello');
  expect(running[1]).not.toBe(running[0]);
  await waitFor('it to end', () => servers().length === 0);
});

it('compiles itself anew when its compiled code is damaged', async () => {
  machine.env.CDX_SERVICE = 'off';
  machine.useProbe('');
  await scene.enrol(machine);
  await machine.cdx();
  const folder = join(machine.home, '.local/share/cdx/compiled');
  const path = join(folder, readdirSync(folder)[0]);
  const damaged = readFileSync(path).fill(0, 20_000, 60_000);
  writeFileSync(path, damaged);
  expect([(await machine.cdx()).code, readFileSync(path).equals(damaged)]).toEqual([0, false]);
});

it('stays one service when the machine gets another name', async () => {
  machine.env.CDX_SERVICE = 'off';
  await scene.enrol(machine);
  const name = join(machine.tools, 'name');
  writeFileSync(name, 'home');
  writeFileSync(`${name}.cjs`, `require('os').hostname = () => require('fs').readFileSync('${name}', 'utf8');`);
  machine.env.NODE_OPTIONS = `--require ${name}.cjs`;
  const running = await service.run();
  writeFileSync(name, 'office');
  await service.ready(running.child.pid);
  expect((await machine.cdx('service', 'remove')).code).toBe(0);
  expect((await running.finished).code).toBe(0);
});
