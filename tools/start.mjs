import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT, script } from './lib/shell.mjs';
import { ensureBuilt, ensureInstalled } from './lib/workspace.mjs';

await script(async () => {
  await ensureInstalled();
  await ensureBuilt();
  // The server takes over this process, so that signals reach it directly.
  process.argv.splice(2, 0, 'serve', '--login-link');
  await import(pathToFileURL(join(ROOT, 'bin', 'codex-fleet.mjs')).href);
});
