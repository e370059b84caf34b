import { scratchDir, type Teardown, waitFor } from '@codex-fleet/testing';
import { existsSync, mkdirSync, readdirSync, rmdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Machine } from './machine';

const CGROUP_ROOTS = ['/sys/fs/cgroup/systemd', '/sys/fs/cgroup/unified', '/sys/fs/cgroup'];
/** It starts only on a machine that seems to have booted with systemd, so it gets a /run of its own. */
const START = `for group; do echo $$ >"$group/cgroup.procs" || exit; done
mount -t tmpfs none /run && mkdir -p /run/systemd/system && exec /lib/systemd/systemd --user`;

function removeGroup(group: string): void {
  for (const entry of readdirSync(group, { withFileTypes: true }))
    if (entry.isDirectory()) removeGroup(join(group, entry.name));
  rmdirSync(group);
}

/**
 * Gives a machine a real systemd user manager of its own, in new control groups, apart from any that this system has.
 * Resolves to false where that is not allowed, as without root.
 */
export async function startUserSystemd(teardown: Teardown, machine: Machine): Promise<boolean> {
  const runtime = scratchDir(teardown);
  const groups = CGROUP_ROOTS.filter((root) => existsSync(join(root, 'cgroup.procs'))).map((root) =>
    join(root, basename(runtime)),
  );
  try {
    for (const group of groups) {
      mkdirSync(group);
      teardown.add(() => removeGroup(group));
    }
  } catch {
    return false;
  }
  machine.env.XDG_RUNTIME_DIR = runtime;
  const manager = machine.start('unshare', '--mount', 'sh', '-c', START, 'sh', ...groups);
  teardown.add(() => manager.signal('SIGTERM'));
  const hasEnded = () => manager.child.exitCode !== null;
  await waitFor(
    'systemd',
    async () => hasEnded() || (await machine.shell('systemctl --user is-active default.target')).code === 0,
  );
  return !hasEnded();
}
