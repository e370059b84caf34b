import { runE2eProgram } from './lib/e2e-program.mjs';
import { script } from './lib/shell.mjs';

await script(() => runE2eProgram('src/record-release.ts'));
