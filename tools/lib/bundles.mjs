import { transformFile } from '@swc/core';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './shell.mjs';
import { singleFile } from './single-file.mjs';

/** @param {string} path */
const read = (path) => readFileSync(join(ROOT, path), 'utf8');

const define = { PACKAGE_VERSION: JSON.stringify(JSON.parse(read('package.json')).version) };

/** @type {import('esbuild').Plugin} */
const nest = {
  name: 'nest',
  setup(build) {
    const swcrc = JSON.parse(read('.swcrc'));
    // esbuild emits no decorator metadata, which Nest and TypeORM depend on.
    build.onLoad({ filter: /\.ts$/ }, async ({ path }) => ({
      contents: (await transformFile(path, { ...swcrc, swcrc: false, sourceMaps: 'inline' })).code,
    }));
    build.onResolve({ filter: /^[^./]/ }, ({ path }) => (path.startsWith('@codex-fleet/') ? null : { external: true }));
  },
};

/** Makes cdx both a shell script and JavaScript: the shell ends in an `exec`, and to Node all of it is a comment. */
function launcher() {
  const [shebang, ...script] = read('apps/cdx/src/shell/launcher.sh').split('\n');
  if (script.some((line) => line.includes('*/'))) throw new Error('A "*/" in launcher.sh would end its comment');
  // Beneath a package.json with "type": "module", Node provides no `require`.
  return [shebang, "':' /*-", ...script, '*/', 'var require = require ?? process.getBuiltinModule;'].join('\n');
}

/** @satisfies {Record<string, import('esbuild').BuildOptions>} */
export const BUNDLES = {
  server: {
    absWorkingDir: ROOT,
    entryPoints: ['./apps/cli/src/main.ts'],
    outdir: 'dist/server',
    outExtension: { '.js': '.mjs' },
    bundle: true,
    // Each command loads only the code that it needs.
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    keepNames: true,
    sourcemap: true,
    define,
    plugins: [nest],
  },

  // The server appends a host's settings to `wrapper.js`, and fills in `install.sh`.
  cdx: {
    absWorkingDir: ROOT,
    entryPoints: [
      { in: './apps/cdx/src/main.ts', out: 'wrapper' },
      { in: './apps/cdx/src/shell/install.sh', out: 'install' },
    ],
    outdir: 'dist/cdx',
    loader: { '.sh': 'copy' },
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    write: false,
    metafile: true,
    // ws would look for its optional addons in the folders above cdx.
    define: { ...define, 'process.env.WS_NO_BUFFER_UTIL': 'true', 'process.env.WS_NO_UTF_8_VALIDATE': 'true' },
    plugins: [singleFile({ entry: 'wrapper.js', loader: './apps/cdx/src/loader.ts', banner: launcher() })],
  },
};
