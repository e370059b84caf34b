// cdx is one file, and a launch should not compile the parts that it does not run. So the chunks that only an
// `import()` reaches lie in it as comments, which V8 skips, and each is compiled when it is first imported.
import { transform } from 'esbuild';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const LOADER = `var cdx = (function (nodeRequire, entry, chunks) {
  const loaded = new Map();
  const uncomment = (chunk) => String(chunk).split('\\n').slice(1, -1).map((line) => line.slice(2)).join('\\n');
  return (function load(name) {
    if (!Object.hasOwn(chunks, name)) return nodeRequire(name);
    if (!loaded.has(name)) {
      const module = { exports: {} };
      loaded.set(name, module);
      (chunks[name].length > 0 ? chunks[name] : new Function('module', 'require', uncomment(chunks[name])))(module, load);
    }
    return loaded.get(name).exports;
  })(entry);
})`;

/**
 * @param {import('esbuild').Metafile['outputs']} outputs
 * @param {string} path
 * @returns {string[]} it, and all that it imports at once
 */
const loadedWith = (outputs, path) => [
  path,
  ...(outputs[path]?.imports ?? [])
    .filter(({ kind, external }) => kind === 'import-statement' && !external)
    .flatMap((chunk) => loadedWith(outputs, chunk.path)),
];

/**
 * @param {import('esbuild').OutputFile} file
 * @param {boolean} isEager
 */
async function chunkOf({ path, text }, isEager) {
  // A real import() would start Node's module loader, which a launch otherwise does without.
  const { code } = await transform(text, { format: 'cjs', supported: { 'dynamic-import': false } });
  const body = `"use strict";\n${code.trimEnd()}`;
  // The brackets have V8 compile it at once, where it would otherwise read it twice.
  const chunk = isEager
    ? `(function (module, require) {\n${body}\n})`
    : `function () {\n${body.replace(/^/gm, '//')}\n}`;
  return `${JSON.stringify(`./${basename(path)}`)}: ${chunk}`;
}

/**
 * For a build with `splitting`, `metafile` and no `write`. Files other than scripts are written as they are.
 * @param {string} entry the name of the script to write, whose exports become the variable `cdx`
 * @param {string} banner
 * @returns {import('esbuild').Plugin}
 */
export const singleFile = (entry, banner) => ({
  name: 'single-file',
  setup(build) {
    build.onEnd(async ({ outputFiles = [], metafile }) => {
      const main = outputFiles.find(({ path }) => basename(path) === entry);
      if (!main || !metafile) return;
      const eager = loadedWith(metafile.outputs, join(build.initialOptions.outdir ?? '', entry)).map((path) =>
        basename(path),
      );
      const scripts = outputFiles.filter(({ path }) => path.endsWith('.js'));
      const chunks = await Promise.all(scripts.map((file) => chunkOf(file, eager.includes(basename(file.path)))));
      mkdirSync(dirname(main.path), { recursive: true });
      writeFileSync(main.path, `${banner}\n${LOADER}(require, "./${entry}", {\n${chunks.join(',\n')}\n});\n`);
      for (const { path, contents } of outputFiles.filter((file) => !scripts.includes(file)))
        writeFileSync(path, contents);
    });
  },
});
