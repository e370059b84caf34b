import { namesIn } from '@codex-fleet/host';
import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isProgram } from './programs';

const BUILD = `codex-${process.platform}-${process.arch}`;

/** The program of this platform's package in a `node_modules/@openai`, where its layout is known. */
export function nativeProgramIn(scope: string): string | undefined {
  const vendor = join(scope, BUILD, 'vendor');
  return namesIn(vendor)
    .map((target) => join(vendor, target, 'bin', 'codex'))
    .find(isProgram);
}

/** What npm's launcher would start, with the variables from which Codex knows how to update itself. It saves a start of Node. */
export function behindLauncher(path: string): { path: string; env: NodeJS.ProcessEnv } | undefined {
  const [, root] = /^(.*\/@openai\/codex)\/bin\/codex\.js$/.exec(realpathSync(path)) ?? [];
  const native = root && (nativeProgramIn(join(root, 'node_modules', '@openai')) ?? nativeProgramIn(dirname(root)));
  if (!native) return undefined;
  const [, manager = 'npm'] = /\/\.(bun|pnpm|vite-plus)\//.exec(root) ?? [];
  const variable = `CODEX_MANAGED_BY_${manager.toUpperCase().replace('-', '_')}`;
  return { path: native, env: { CODEX_MANAGED_PACKAGE_ROOT: root, [variable]: '1' } };
}
