import { runE2eProgram } from './lib/e2e-program.mjs';
import { script } from './lib/shell.mjs';
import { findChromium } from './lib/test-programs.mjs';

await script(async () => {
  process.env.CHROMIUM_BIN = (await findChromium()) ?? '';
  await runE2eProgram('bench/bench.ts');
});
