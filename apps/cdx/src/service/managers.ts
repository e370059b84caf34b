import { writePrivately } from '@codex-fleet/host';
import { sha256 } from '@codex-fleet/util/sha256';
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { homedir, userInfo } from 'node:os';
import { join, resolve } from 'node:path';
import type { Context } from '../runtime/context';
import { serviceEnvironment } from '../runtime/start-service';
import { launchdAgent, systemdUnit } from './unit-files';

export interface Manager {
  starter: 'systemd' | 'launchd';
  /** Such as "the systemd user unit cdx.service". */
  description: string;
  path: string;
  isAvailable(): boolean;
  /** Writes the file, and starts the service now and at every login. */
  install(): void;
  remove(): void;
  /** How to keep it running after logout, unless it does. */
  afterLogout(): string | undefined;
}

/** Undefined if it has succeeded. */
function failureOf(program: string, ...args: string[]): string | undefined {
  const { status, stderr, error } = spawnSync(program, args, {
    stdio: ['ignore', 'ignore', 'pipe'],
    encoding: 'utf8',
    timeout: 30_000,
  });
  return status === 0 ? undefined : `${program} ${args.join(' ')} failed (${error?.message ?? stderr.trim()})`;
}

function run(program: string, ...args: string[]): void {
  const failure = failureOf(program, ...args);
  if (failure) throw new Error(failure);
}

/** Each CODEX_HOME has its own. */
const nameOf = ({ codexHome }: Context): string =>
  resolve(codexHome) === join(homedir(), '.codex') ? 'cdx' : `cdx-${sha256(resolve(codexHome)).slice(0, 8)}`;

function systemd(context: Context): Manager {
  const name = `${nameOf(context)}.service`;
  const path = join(context.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'systemd', 'user', name);
  return {
    starter: 'systemd',
    description: `the systemd user unit ${name}`,
    path,
    isAvailable: () => !failureOf('systemctl', '--user', 'show', '--property=Version'),
    install() {
      writePrivately(path, systemdUnit({ program: context.self, env: serviceEnvironment(context, 'systemd') }));
      for (const args of [['daemon-reload'], ['enable', name], ['restart', name]]) run('systemctl', '--user', ...args);
    },
    remove() {
      // Without a session, as under sudo, systemctl fails, and the files are all that there is to remove.
      failureOf('systemctl', '--user', 'disable', '--now', name);
      for (const file of [path, join(path, '..', 'default.target.wants', name)]) rmSync(file, { force: true });
      failureOf('systemctl', '--user', 'daemon-reload');
    },
    afterLogout: () =>
      existsSync(`/var/lib/systemd/linger/${userInfo().username}`)
        ? undefined
        : 'It stops when you log out. To keep it running, and start it at boot, run: loginctl enable-linger',
  };
}

function launchd(context: Context): Manager {
  const label = `codex-fleet.${nameOf(context)}`;
  const domain = `gui/${userInfo().uid}`;
  const path = join(homedir(), 'Library', 'LaunchAgents', `${label}.plist`);
  const unload = () => failureOf('launchctl', 'bootout', `${domain}/${label}`);
  return {
    starter: 'launchd',
    description: `the launchd agent ${label}`,
    path,
    isAvailable: () => !failureOf('launchctl', 'print', domain),
    install() {
      writePrivately(path, launchdAgent(label, { program: context.self, env: serviceEnvironment(context, 'launchd') }));
      unload();
      run('launchctl', 'bootstrap', domain, path);
    },
    remove() {
      unload();
      rmSync(path, { force: true });
    },
    afterLogout: () =>
      'It stops when you log out of the Mac. To keep it running, lock the screen instead, or turn on automatic login.',
  };
}

/** The one that this system would have. It may not be running, as in a container. */
export const managerFor = (context: Context): Manager => (process.platform === 'darwin' ? launchd : systemd)(context);
