import { runE2eProgram } from './lib/e2e-program.mjs';
import { script } from './lib/shell.mjs';
import { findChromium, findMariaDb } from './lib/test-programs.mjs';

await script(async () => {
  process.env.CHROMIUM_BIN = (await findChromium()) ?? '';
  if (!(await findMariaDb())) process.env.BENCH_DATABASE = 'SQLite';
  await runE2eProgram('bench/bench.ts');
});
