// `npm run bench`: builds the product, then measures it.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ROOT, script } from './lib/shell.mjs';
import { ensureBuilt, ensureInstalled } from './lib/workspace.mjs';

await script(async () => {
  await ensureInstalled();
  await ensureBuilt();
  const { build } = await import('esbuild');
  // Three folders down, as libs/testing is, which finds the repository from its own place.
  const outfile = join(ROOT, 'node_modules', '.cache', 'bench', 'cdx.cjs');
  const define = { TEST_DATABASE: '"sqlite"' };
  await build({ entryPoints: [join(ROOT, 'e2e', 'bench', 'cdx.ts')], outfile, bundle: true, platform: 'node', define });
  await createRequire(import.meta.url)(outfile).measure();
});
