import { Teardown, waitFor } from '@codex-fleet/testing';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HostService } from '../../src/host-service';
import { Scene } from '../../src/scene';
import { startUserSystemd } from '../../src/user-systemd';

const teardown = new Teardown();
afterEach(teardown.run);

it('has a sound unit, under which systemd starts it again after kill -9 and an update, and not after a revocation', async () => {
  const scene = await Scene.start(teardown);
  await scene.upload(scene.openAi.signIn());
  const machine = scene.machine();
  const unit = join(machine.home, '.config/systemd/user/cdx.service');
  const hasSystemd = await startUserSystemd(teardown, machine);
  // Without root, this one only has the unit written.
  if (!hasSystemd) writeFileSync(join(machine.tools, 'systemctl'), '#!/bin/sh\n', { mode: 0o755 });
  const cdx = join(machine.home, 'a "$b" 100%\\', 'cdx');
  Object.assign(machine.env, {
    CDX_SERVICE: undefined,
    CDX_INSTALL_DIR: join(cdx, '..'),
    all_proxy: 'http://me:hunter2@127.0.0.1:1',
  });
  const service = new HostService(machine);
  const property = async (name) => (await machine.shell(`systemctl --user show --value -p ${name} cdx`)).stdout.trim();
  const { id, fqdn, output } = await scene.enrol(machine);
  expect(output).toMatch(/systemd user unit cdx\.service[^]*loginctl enable-linger/);
  expect(readFileSync(unit, 'utf8')).not.toContain('hunter2');
  expect(await machine.start('systemd-analyze', 'verify', unit).endInput()).toMatchObject({ code: 0, stderr: '' });
  if (!hasSystemd) {
    console.warn('No systemd user manager can be started here, so the unit was only verified.');
    return;
  }

  const first = await service.ready();
  expect([await property('MainPID'), await property('UnitFileState')]).toEqual([String(first), 'enabled']);

  process.kill(first, 'SIGKILL');
  const second = await service.ready(first);
  await scene.set(`hosts/${id}/ipv4`, { force: true });
  await waitFor('the update', () => service.log().includes('restarts'));
  expect(String(await service.ready(second))).toBe(await property('MainPID'));

  await scene.fleet.admin(`DELETE /admin/hosts/${id}`);
  await waitFor('the unit to end', async () => (await property('SubState')) === 'dead');
  expect([await property('Result'), machine.login()]).toEqual(['success', undefined]);

  await scene.enrol(machine, { fqdn });
  await service.ready();
  expect((await machine.start(cdx, '--uninstall', '--yes').endInput()).code).toBe(0);
  expect([await property('LoadState'), existsSync(unit)]).toEqual(['not-found', false]);
});
