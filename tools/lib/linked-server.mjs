// Most of a server's start goes on finding and compiling its packages' files, and the tests start one each.
import { writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from './shell.mjs';

const MAIN = join(ROOT, 'dist', 'server', 'main.mjs');

/**
 * Leaves to Node's `require` what cannot be linked: its own modules, SQLite's addon, and optional packages that are
 * not installed. A script cannot `import`, so those go through a stub.
 * @type {import('esbuild').Plugin}
 */
const leftToNode = {
  name: 'left-to-node',
  setup(build) {
    /** @type {Map<string, Promise<import('esbuild').ResolveResult>>} Each probe is slow, so a name gets one. */
    const probes = new Map();
    build.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, namespace, pluginData }) => {
      if (pluginData) return null;
      if (namespace === 'stub') return { external: true };
      if (!isBuiltin(path) && path !== 'better-sqlite3') {
        const probe = probes.get(path) ?? build.resolve(path, { kind, resolveDir, pluginData: 'probe' });
        probes.set(path, probe);
        if ((await probe).errors.length === 0) return null;
      }
      return kind === 'require-call' ? { external: true } : { path, namespace: 'stub' };
    });
    build.onLoad({ filter: /./, namespace: 'stub' }, ({ path }) => ({
      contents: `module.exports = require(${JSON.stringify(path)});`,
    }));
  },
};

/** @param {string} character */
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/**
 * Links the built server and its packages into one script, which V8 can cache, as it cannot ES modules on Node 20.
 * @param {string} folder
 * @returns {Promise<string>} the script, for run-linked-server.mjs
 */
export async function linkServer(folder) {
  const { build } = await import('esbuild');
  const script = join(folder, 'server.js');
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: [MAIN],
    write: false,
    bundle: true,
    platform: 'node',
    // Picks the files that Node would.
    conditions: [],
    keepNames: true,
    legalComments: 'none',
    // Only this format allows a top-level await.
    format: 'esm',
    banner: { js: '(async function (require) { "use strict";' },
    footer: { js: '})' },
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': JSON.stringify(pathToFileURL(MAIN).href) },
    plugins: [leftToNode],
  });
  // Comments and regular expressions still hold other characters, and one would double the script's size in memory.
  const source = outputFiles.map(({ text }) => text).join('');
  writeFileSync(script, source.replace(/[\u0080-\uffff]/g, escaped));
  return script;
}
