// Packs the chunks of a split build into one file, in the form that apps/cdx/src/loader.ts reads.
import { build, transform } from 'esbuild';
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** @typedef {{ name: string, text: string, exports: string[], imports: string[] }} Chunk */

/**
 * A real import() would start Node's module loader, which a launch otherwise does without.
 * @satisfies {import('esbuild').CommonOptions}
 */
const COMMON_JS = { format: 'cjs', platform: 'node', target: 'node20', supported: { 'dynamic-import': false } };

/** @param {string} path */
const nameOf = (path) => `./${basename(path)}`;

/** @param {string} code */
const commented = (code) => `function (module, require) {\n${`"use strict";\n${code}`.replace(/^/gm, '//')}\n}`;

/**
 * @param {Chunk[]} chunks
 * @param {string} name
 * @returns {Chunk[]} that one, and all that it imports at once
 */
const loadedWith = (chunks, name) =>
  chunks
    .filter((chunk) => chunk.name === name)
    .flatMap((chunk) => [chunk, ...chunk.imports.flatMap((each) => loadedWith(chunks, each))]);

/**
 * As one module, which is far quicker to start than many. It exports a function for each, which gives that one's exports.
 * @param {Chunk[]} chunks
 */
async function linked(chunks) {
  const imports = chunks.map(({ name }, index) => `import * as chunk${index} from '${name}';`);
  const getters = chunks.map(
    ({ name, exports }, index) =>
      `'${name}': () => ({ ${exports.map((each) => `${each}: chunk${index}.${each}`).join()} })`,
  );
  /** @type {import('esbuild').Plugin} */
  const inMemory = {
    name: 'in-memory',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /./ }, ({ path }) =>
        chunks.some(({ name }) => name === path) ? { path, namespace: 'chunk' } : { external: true },
      );
      onLoad({ filter: /./ }, ({ path }) => ({ contents: chunks.find(({ name }) => name === path)?.text }));
    },
  };
  const stdin = { contents: `${imports.join('\n')}\nexport const chunks = { ${getters.join()} };` };
  const { outputFiles } = await build({ ...COMMON_JS, stdin, bundle: true, write: false, plugins: [inMemory] });
  return outputFiles.map(({ text }) => text).join('');
}

/**
 * @param {Chunk[]} chunks
 * @param {string} entry
 */
async function programOf(chunks, entry) {
  const atOnce = new Set(loadedWith(chunks, entry));
  const launch = commented(await linked([...atOnce]));
  const hash = createHash('sha256').update(launch).digest('hex');
  const others = await Promise.all(
    chunks
      .filter((chunk) => !atOnce.has(chunk))
      .map(async ({ name, text }) => `"${name}": ${commented((await transform(text, COMMON_JS)).code)}`),
  );
  return `{ entry: "${entry}", hash: "${hash}", launch: ${launch}, others: {\n${others.join(',\n')}\n} }`;
}

/**
 * For a build with `splitting`, `metafile` and no `write`. Files other than scripts are written as they are.
 * @param {{ entry: string, loader: string, banner: string }} parts the script to write, and what goes before its chunks
 * @returns {import('esbuild').Plugin}
 */
export const singleFile = ({ entry, loader, banner }) => ({
  name: 'single-file',
  setup({ initialOptions: { outdir = '', absWorkingDir }, onEnd }) {
    onEnd(async ({ outputFiles = [], metafile }) => {
      const main = outputFiles.find(({ path }) => basename(path) === entry);
      if (!main || !metafile) return;
      const scripts = outputFiles.filter(({ path }) => path.endsWith('.js'));
      const chunks = scripts.map(({ path, text }) => {
        const { exports = [], imports = [] } = metafile.outputs[join(outdir, basename(path))] ?? {};
        const atOnce = imports.filter(({ kind, external }) => kind === 'import-statement' && !external);
        return { name: nameOf(path), text, exports, imports: atOnce.map((each) => nameOf(each.path)) };
      });
      const options = { ...COMMON_JS, absWorkingDir, entryPoints: [loader], bundle: true, globalName: 'loader' };
      const head = (await build({ ...options, format: 'iife', write: false })).outputFiles
        .map(({ text }) => text)
        .join('');
      mkdirSync(dirname(main.path), { recursive: true });
      writeFileSync(
        main.path,
        `${banner}\n${head}var cdx = loader.load(${await programOf(chunks, nameOf(entry))}, require);\n`,
      );
      for (const { path, contents } of outputFiles.filter((file) => !scripts.includes(file)))
        writeFileSync(path, contents);
    });
  },
});
