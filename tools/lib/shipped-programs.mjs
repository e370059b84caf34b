// The programs of the images in docker/, at the versions that are pinned there. Debian has none of them.
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { step } from './progress.mjs';
import { findProgram, ROOT, run, SetupError } from './shell.mjs';

const IMAGES = {
  caddy: { pinnedIn: 'compose.yaml', condaPackage: 'caddy', program: 'caddy' },
  mysql: { pinnedIn: 'compose.yaml', condaPackage: 'mysql-server', program: 'mysqld' },
  node: { pinnedIn: 'Dockerfile', condaPackage: 'nodejs', program: 'node' },
};

/**
 * Installs it from conda-forge where there is micromamba.
 * @param {keyof typeof IMAGES} image
 */
export async function findShipped(image) {
  const { pinnedIn, condaPackage, program } = IMAGES[image];
  const pin = new RegExp(`(?:image:|FROM) ${image}:(\\d+\\.\\d+\\.\\d+)`);
  const version = pin.exec(readFileSync(join(ROOT, 'docker', pinnedIn), 'utf8'))?.[1];
  if (!version) throw new SetupError(`docker/${pinnedIn} must pin ${image} to a version such as 1.2.3.`);

  const prefix = join(homedir(), '.cache', 'codex-fleet', `${image}-${version}`);
  const path = join(prefix, 'bin', program);
  if (!findProgram(path) && findProgram('micromamba')) {
    const from = ['--override-channels', '--channel', 'conda-forge'];
    await step(
      `Installing ${image} ${version}`,
      () => run('micromamba', ['create', '--yes', '--prefix', prefix, ...from, `${condaPackage}==${version}`]),
      () => `Installed ${image} ${version}`,
    );
  }
  return findProgram(path);
}
