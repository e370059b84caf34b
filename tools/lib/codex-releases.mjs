// Other versions of Codex than the bundled one, kept outside the checkout.
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { step } from './progress.mjs';
import { findProgram, run, SetupError } from './shell.mjs';

const CACHE = join(homedir(), '.cache', 'codex-fleet');
const VERSION = /^\d+\.\d+\.\d+(?:-[\w.-]+)?$/;

/** @param {string} folder */
const programIn = (folder) => join(folder, 'node_modules', '.bin', 'codex');

/** @param {string} selection a version, or `latest` */
export async function resolveCodex(selection) {
  if (VERSION.test(selection)) return selection;
  if (selection !== 'latest') throw new SetupError(`${selection} is neither a version such as 1.2.3 nor "latest".`);
  const answer = await run('npm', ['view', '--json=false', '--loglevel=error', '@openai/codex', 'dist-tags.latest']);
  if (!VERSION.test(answer.trim())) throw new SetupError(`npm names no latest Codex: ${answer}`);
  return answer.trim();
}

/**
 * The folder gets its name only once it is complete, because npm passes over a program that it fails to download.
 * @param {string} version
 * @param {string} folder
 */
async function install(version, folder) {
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${folder}.draft-`);
  const npmCache = join(draft, 'npm-cache');
  const flags = ['--prefix', draft, '--cache', npmCache, '--include=optional', '--ignore-scripts', '--no-audit'];
  try {
    await run('npm', ['install', ...flags, `@openai/codex@${version}`]);
    const platform = `${process.platform}-${process.arch}`;
    const holdsTheProgram = (/** @type {string} */ name) =>
      existsSync(join(draft, 'node_modules', '@openai', name, 'vendor'));
    if (!['codex', `codex-${platform}`].some(holdsTheProgram))
      throw new SetupError(`npm got no ${platform} build of Codex ${version}: there is none, or its download failed.`);
    rmSync(npmCache, { recursive: true });
    // Another run may have been quicker.
    if (findProgram(programIn(folder))) return;
    rmSync(folder, { recursive: true, force: true });
    renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/**
 * Installs it with npm, unless an earlier run has.
 * @param {string} version
 */
export async function findCodex(version) {
  const folder = join(CACHE, `codex-${version}`);
  if (!findProgram(programIn(folder))) {
    await step(
      `Installing Codex ${version}`,
      () => install(version, folder),
      () => `Installed Codex ${version}`,
    );
  }
  return { version, path: programIn(folder) };
}
