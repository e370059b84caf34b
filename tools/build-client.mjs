// Builds `codex-fleet/client`: one file that both `import` and `require` can load, and its types.
import { build } from 'esbuild';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';
import { ROOT } from './lib/shell.mjs';

const ENTRY = join(ROOT, 'libs/client/src/index.ts');
const OUT = join(ROOT, 'dist/client');
const TYPES = join(OUT, 'types');
/** The workspace's packages do not exist for a user. @type {Record<string, string>} */
const HOMES = {
  '@codex-fleet/contracts/gateway': 'contracts/src/gateway/index',
  '@codex-fleet/protocol': 'protocol/src/index',
};

/**
 * @param {string} path
 * @param {string} text
 */
function writeDeclaration(path, text) {
  const local = (/** @type {string} */ name) => `'./${relative(dirname(path), join(TYPES, HOMES[name] ?? name))}'`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(
    path,
    text.replace(/['"](@codex-fleet\/[^'"]+)['"]/g, (_quoted, name) => local(name)),
  );
}

rmSync(OUT, { recursive: true, force: true });
await build({ entryPoints: [ENTRY], outdir: OUT, bundle: true, format: 'cjs', platform: 'node', target: 'es2022' });
ts.createProgram([ENTRY, ...Object.values(HOMES).map((home) => join(ROOT, 'libs', `${home}.ts`))], {
  declaration: true,
  emitDeclarationOnly: true,
  noCheck: true,
  module: ts.ModuleKind.Preserve,
  rootDir: join(ROOT, 'libs'),
  outDir: TYPES,
}).emit(undefined, writeDeclaration);
