import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { done, step } from './progress.mjs';
import { localBin, ROOT, run, SetupError, succeeds } from './shell.mjs';

/** @typedef {Record<string, { version?: string, optional?: boolean, devOptional?: boolean }>} Packages */

function checkNode() {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    throw new SetupError(`Codex Fleet needs Node 20.19 or later, and this is ${process.versions.node}.`);
  }
}

/**
 * @param {string} lockfile
 * @returns {Packages}
 */
function packagesIn(lockfile) {
  const path = join(ROOT, lockfile);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}

/** npm records what it installed only once it has finished, so an interrupted install does not count. */
function matchesLockfile() {
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, wanted]) =>
      path === '' || wanted.optional || (path in installed && installed[path]?.version === wanted.version),
  );
}

/** SQLite is a native module, and stops loading after a change of Node version. */
const sqliteLoads = () => succeeds(process.execPath, ['-e', 'new (require("better-sqlite3"))(":memory:")']);

export async function ensureInstalled() {
  checkNode();
  if (matchesLockfile() && sqliteLoads()) {
    done('Dependencies are up to date');
    return;
  }
  await step(
    'Installing dependencies, which can take a few minutes',
    () =>
      run('npm', ['ci', '--include=dev', '--no-audit', '--no-fund'], { SCARF_ANALYTICS: 'false' }).catch(
        explainCompilerFailure,
      ),
    () => 'Installed dependencies',
  );
}

/** Installs enough to build, which takes no install script and so no compiler. */
export async function ensureBuildTools() {
  checkNode();
  if (matchesLockfile()) return;
  // `npm pack --dry-run` hands its flag down, and still has to build.
  await step(
    'Installing the build tools',
    () => run('npm', ['ci', '--dry-run=false', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']),
    () => 'Installed the build tools',
  );
}

/**
 * @param {Error} error
 * @returns {never}
 */
function explainCompilerFailure(error) {
  if (!error.message.includes('gyp ERR!')) throw error;
  throw new SetupError(
    `${error.message}\nNo ready-made SQLite could be downloaded, and compiling it needs python3, make and a C++ compiler.`,
  );
}

/** Nx builds only what has changed. */
export async function ensureBuilt() {
  await step(
    'Building',
    () => run(localBin('nx'), ['run-many', '-t', 'build', '--outputStyle=static'], { NODE_ENV: 'production' }),
    (output) => (/for (\d+) out of \1 tasks/.test(stripVTControlCharacters(output)) ? 'Build is up to date' : 'Built'),
  );
}
