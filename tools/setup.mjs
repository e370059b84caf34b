import { script } from './lib/shell.mjs';
import { ensureInstalled } from './lib/workspace.mjs';

await script(ensureInstalled);
