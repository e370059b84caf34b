import { existsSync } from 'node:fs';
import { step } from './progress.mjs';
import { findProgram, run } from './shell.mjs';

const canInstall = process.getuid?.() === 0 && existsSync('/etc/debian_version');

/** @type {Promise<string> | undefined} */
let packageLists;

/**
 * Finds one of these programs. As root on Debian, installs `packages` when none is there.
 * @param {string[]} names
 * @param {string[]} packages
 */
export async function findOrInstall(names, packages) {
  if (!findProgram(...names) && canInstall) {
    await step(
      `Installing ${packages.join(', ')}`,
      async () => {
        await (packageLists ??= run('apt-get', ['update']));
        await run('apt-get', ['install', '--yes', '--no-install-recommends', ...packages], {
          DEBIAN_FRONTEND: 'noninteractive',
        });
      },
      () => `Installed ${packages.join(', ')}`,
    );
  }
  return findProgram(...names);
}
