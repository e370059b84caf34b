// Installs and builds what is missing, and then runs `codex-fleet` with its own arguments.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT, script } from './lib/shell.mjs';
import { ensureBuilt, ensureInstalled } from './lib/workspace.mjs';

await script(async () => {
  await ensureInstalled();
  await ensureBuilt();
  // The command takes over this process, so that signals reach it directly.
  await import(pathToFileURL(join(ROOT, 'bin', 'codex-fleet.mjs')).href);
});
