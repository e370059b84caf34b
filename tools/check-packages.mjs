// Installs the package in the ways that docs/guides/install.md gives, and runs the main job against each installed command.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { step } from './lib/progress.mjs';
import { localBin, ROOT, run, script, SetupError } from './lib/shell.mjs';
import { findShipped } from './lib/shipped-programs.mjs';
import { findChromium } from './lib/test-programs.mjs';
import { ensureInstalled } from './lib/workspace.mjs';

/** @typedef {(folder: string, env: NodeJS.ProcessEnv) => Promise<{ bin: string, PATH?: string }>} Route installs, and gives the command */

/** @satisfies {Record<string, Route>} */
const ROUTES = {
  async tarball(folder, env) {
    const { name, version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    await run('npm', ['pack', '--pack-destination', folder]);
    await run('npm', ['install', '--global', '--prefix', folder, join(folder, `${name}-${version}.tgz`)], env);
    return { bin: join(folder, 'bin', 'codex-fleet') };
  },
  // This takes the last commit, and nothing that has changed since.
  async git(folder, env) {
    await run('npm', ['install', '--prefix', folder, `git+${pathToFileURL(ROOT).href}`], env);
    return { bin: join(folder, 'node_modules', '.bin', 'codex-fleet') };
  },
  // The Dockerfile's npm steps, on its Node, with no container.
  async image(folder) {
    const node = await findShipped('node');
    if (!node) throw new SetupError("The image's Node comes from conda-forge: install micromamba.");
    const prefix = dirname(dirname(node));
    const PATH = [dirname(node), process.env.PATH].join(delimiter);
    const files = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
    for (const file of files.split('\0'))
      if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
    // This build of Node keeps libuv's headers apart from its own. Unoptimised, SQLite compiles in half the time.
    const compiling = { npm_config_nodedir: prefix, CPATH: join(prefix, 'include'), CFLAGS: '-O0', CXXFLAGS: '-O0' };
    const env = { ...compiling, PATH, npm_config_prefer_offline: 'true', FOLDER: folder };
    for (const [command] of readFileSync(join(ROOT, 'docker/Dockerfile'), 'utf8').matchAll(/(?<=^RUN ).*\bnpm .*/gm))
      await run('sh', ['-c', `cd "$FOLDER" && ${command}`], env);
    return { bin: join(folder, 'bin', 'codex-fleet.mjs'), PATH };
  },
};

/**
 * Every install script still runs, but the `make` that would compile SQLite copies this clone's instead.
 * @param {string} folder
 */
function shortcuts(folder) {
  const make = join(folder, 'make');
  writeFileSync(make, '#!/bin/sh\nmkdir -p build/Release && cp "$COMPILED_SQLITE" build/Release\n', { mode: 0o755 });
  return {
    MAKE: make,
    COMPILED_SQLITE: join(ROOT, 'node_modules/better-sqlite3/build/Release/better_sqlite3.node'),
    npm_config_prefer_offline: 'true',
  };
}

/**
 * npm also reports success when it has only linked to a folder, which may be the checkout or gone.
 * @param {string} bin
 * @param {string} folder
 */
async function checkCopy(bin, folder) {
  if (!existsSync(bin) || !realpathSync(bin).startsWith(folder)) throw new SetupError(`npm put no copy in ${folder}.`);
  await run(bin, ['--version']);
}

await script(async () => {
  const names = process.argv.slice(2).filter((arg) => arg !== '--quick');
  const isQuick = process.argv.includes('--quick');
  if (names.some((name) => !Object.hasOwn(ROUTES, name))) {
    throw new SetupError('Usage: npm run check:packages -- [tarball] [git] [image] [--quick]');
  }
  // So that no install needs anything but the package registry.
  Object.assign(process.env, {
    npm_config_build_from_source: 'true',
    SCARF_ANALYTICS: 'false',
    npm_config_audit: 'false',
  });
  await ensureInstalled();
  const chromium = await findChromium();
  if (!chromium) throw new SetupError('The main job needs a browser: install Chromium or Chrome, or set CHROMIUM_BIN.');

  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'codex-fleet-packages-')));
  process.on('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));
  // A signal would otherwise skip that, and each install is over 500 MB.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
  const env = isQuick ? shortcuts(scratch) : {};

  for (const [name, install] of /** @type {[string, Route][]} */ (Object.entries(ROUTES))) {
    if (names.length > 0 && !names.includes(name)) continue;
    const folder = join(scratch, name);
    mkdirSync(folder);
    const { bin, PATH = process.env.PATH } = await step(
      `${name}: installing`,
      () => install(folder, env),
      () => `${name}: installed`,
    );
    await checkCopy(bin, folder);
    await step(
      `${name}: running the main job`,
      () =>
        run(localBin('jest'), ['--selectProjects', 'browser:sqlite', '--testPathPatterns', 'main-job'], {
          PATH,
          TEST_INSTALLED_BIN: bin,
          CHROMIUM_BIN: chromium,
        }),
      () => `${name}: the main job passed`,
    );
  }
});
