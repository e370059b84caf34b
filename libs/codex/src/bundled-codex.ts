import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/**
 * The program itself from the `@openai/codex` package that `folder` can import. The package's own launcher
 * would cost a Node start, and cannot pass on a SIGKILL.
 */
export function bundledCodex(folder: string): string | undefined {
  try {
    const launcher = createRequire(join(folder, 'index.js')).resolve('@openai/codex/package.json');
    const build = createRequire(launcher).resolve(`@openai/codex-${process.platform}-${process.arch}/package.json`);
    const vendor = join(dirname(build), 'vendor');
    return readdirSync(vendor).map((target) => join(vendor, target, 'bin', 'codex'))[0];
  } catch {
    return undefined;
  }
}
