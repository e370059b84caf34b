import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { ROOT } from './shell.mjs';
import { ensureBuilt, ensureInstalled } from './workspace.mjs';

/**
 * Builds the product, and then runs the `main` of a program in e2e/.
 * @param {string} path
 */
export async function runE2eProgram(path) {
  await ensureInstalled();
  await ensureBuilt();
  const { build } = await import('esbuild');
  // Three folders down, as libs/testing is, which finds the repository from its own place.
  const outfile = join(ROOT, 'node_modules', '.cache', 'e2e', `${basename(path)}.cjs`);
  await build({
    entryPoints: [join(ROOT, 'e2e', path)],
    outfile,
    bundle: true,
    platform: 'node',
    external: ['better-sqlite3', 'playwright-core', 'axe-core'],
    define: { TEST_DATABASE: '"sqlite"' },
  });
  await createRequire(import.meta.url)(outfile).main();
}
