// npm runs this before it packs, and in the bare clone that it makes for an install from git.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, script, SetupError } from './lib/shell.mjs';
import { ensureBuildTools, ensureBuilt } from './lib/workspace.mjs';

await script(async () => {
  const { npm_command, npm_config_global, npm_config_location } = process.env;
  // It also runs after `npm ci`, whose callers build for themselves.
  if (npm_command === 'ci') return;

  // The install that should fill the clone inherits --global, so two of them write to one folder at once. That ends
  // in ENOTEMPTY, or in a success that leaves only a link to the deleted clone.
  const isGlobal = npm_config_global === 'true' || npm_config_location === 'global';
  if (isGlobal && !existsSync(join(ROOT, 'node_modules'))) {
    throw new SetupError('npm cannot install this globally from source. Run "npm pack" on it, and install that file.');
  }
  await ensureBuildTools();
  await ensureBuilt();
});
