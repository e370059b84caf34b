// `npm run test:codex -- VERSION…`: runs the main job on other versions of Codex.
import { findCodex, resolveCodex } from './lib/codex-releases.mjs';
import { jest } from './lib/jest.mjs';
import { linkServer } from './lib/linked-server.mjs';
import { memoryFolder } from './lib/memory-folder.mjs';
import { script, SetupError } from './lib/shell.mjs';
import { ensureBuilt, ensureInstalled } from './lib/workspace.mjs';

const SPEC = 'e2e/specs/cdx/any-codex.cdx.spec.ts';
/** Needs no node_modules, so CI does this beside `npm ci`. */
const INSTALL_ONLY = '--install-only';

await script(async () => {
  const selections = process.argv.slice(2).filter((arg) => arg !== INSTALL_ONLY);
  if (selections.length === 0)
    throw new SetupError(`Usage: npm run test:codex -- [${INSTALL_ONLY}] VERSION… (a VERSION may be "latest")`);
  const codexes = [];
  for (const version of new Set(await Promise.all(selections.map(resolveCodex))))
    codexes.push(await findCodex(version));
  if (process.argv.includes(INSTALL_ONLY)) return;

  await ensureInstalled();
  await ensureBuilt();
  const folder = memoryFolder();
  const env = {
    TEST_CODEXES: JSON.stringify(codexes),
    TEST_DATA_ROOT: folder,
    TEST_LINKED_SERVER: await linkServer(folder),
  };
  if (!(await jest([SPEC, '--verbose', '--selectProjects', 'cdx'], env))) process.exitCode = 1;
});
