// Packs the chunks of a split build into one file, in the form that apps/cdx/src/loader.ts reads.
import { build as bundle, transform } from 'esbuild';
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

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

/** @param {import('esbuild').OutputFile} file */
const nameOf = ({ path }) => JSON.stringify(`./${basename(path)}`);

/** @param {import('esbuild').OutputFile[]} files */
async function commented(files) {
  const chunks = await Promise.all(
    files.map(async (file) => {
      // A real import() would start Node's module loader, which a launch otherwise does without.
      const { code } = await transform(file.text, { format: 'cjs', supported: { 'dynamic-import': false } });
      // The brackets have V8 compile it at once, where it would otherwise read it twice.
      return `${nameOf(file)}: (function (module, require) {\n${code}}),`;
    }),
  );
  return `function () {\n${['"use strict";', 'return {', ...chunks, '};'].join('\n').replace(/^/gm, '//')}\n}`;
}

/**
 * For a build with `splitting`, `metafile` and no `write`. Files other than scripts are written as they are.
 * @param {{ entry: string, loader: string, banner: string }} parts the script to write, and what goes before its chunks
 * @returns {import('esbuild').Plugin}
 */
export const singleFile = ({ entry, loader, banner }) => ({
  name: 'single-file',
  setup(build) {
    const { outdir = '', absWorkingDir, target } = build.initialOptions;
    build.onEnd(async ({ outputFiles = [], metafile }) => {
      const main = outputFiles.find(({ path }) => basename(path) === entry);
      if (!main || !metafile) return;
      const scripts = outputFiles.filter(({ path }) => path.endsWith('.js'));
      const atOnce = loadedWith(metafile.outputs, join(outdir, entry)).map((path) => basename(path));
      const launch = scripts.filter(({ path }) => atOnce.includes(basename(path)));
      const others = await Promise.all(
        scripts
          .filter((file) => !launch.includes(file))
          .map(async (file) => `${nameOf(file)}: ${await commented([file])}`),
      );
      const {
        outputFiles: [head],
      } = await bundle({
        absWorkingDir,
        target,
        entryPoints: [loader],
        bundle: true,
        platform: 'node',
        format: 'iife',
        globalName: 'loader',
        write: false,
      });
      const code = await commented(launch);
      const hash = createHash('sha256').update(code).digest('hex');
      const call = `var cdx = loader.load({ entry: ${nameOf(main)}, hash: "${hash}", launch: ${code}, others: {\n${others.join(',\n')}\n} }, require);\n`;
      mkdirSync(dirname(main.path), { recursive: true });
      writeFileSync(main.path, `${banner}\n${String(head?.text)}${call}`);
      for (const { path, contents } of outputFiles.filter((file) => !scripts.includes(file)))
        writeFileSync(path, contents);
    });
  },
});
