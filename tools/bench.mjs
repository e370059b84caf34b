import { runE2eProgram } from './lib/e2e-program.mjs';
import { script, SetupError } from './lib/shell.mjs';
import { findChromium, findMariaDb } from './lib/test-programs.mjs';

await script(async () => {
  process.env.CHROMIUM_BIN = (await findChromium()) ?? '';
  if (process.env.BENCH_DATABASE !== 'SQLite' && !(await findMariaDb()))
    throw new SetupError('MariaDB is not installed. Install it, or set BENCH_DATABASE=SQLite.');
  await runE2eProgram('bench/bench.ts');
});
