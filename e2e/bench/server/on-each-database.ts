import { Teardown } from '@codex-fleet/testing';
import { BenchFleet, type DatabaseKind } from './bench-fleet';

type Measure = (fleet: BenchFleet) => Promise<Record<string, string>>;

/** Runs it on a new fleet for each, and prints the results side by side. `BENCH_DATABASE` picks one. */
export const onEachDatabase = (measure: Measure) => async (): Promise<void> => {
  const table: Record<string, Partial<Record<DatabaseKind, string>>> = {};
  for (const kind of ['SQLite', 'MariaDB'] as const) {
    if ((process.env.BENCH_DATABASE ?? kind) !== kind) continue;
    const teardown = new Teardown();
    const stop = () => void teardown.run().finally(() => process.exit(130));
    process.once('SIGINT', stop);
    try {
      const fleet = await BenchFleet.start(teardown, kind);
      for (const [name, result] of Object.entries(await measure(fleet)))
        table[name] = { ...table[name], [kind]: result };
    } finally {
      process.off('SIGINT', stop);
      await teardown.run();
    }
  }
  console.table(table);
};
