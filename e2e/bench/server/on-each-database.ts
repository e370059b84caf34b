import { Teardown } from '@codex-fleet/testing';
import { BenchFleet, type DatabaseKind } from './bench-fleet';

type Measure = (fleet: BenchFleet) => Promise<Record<string, string>>;

/** Runs it on a new fleet for each, and prints the results side by side. `BENCH_DATABASE` picks one. */
export const onEachDatabase = (measure: Measure) => async (): Promise<void> => {
  const table: Record<string, Partial<Record<DatabaseKind, string>>> = {};
  const kinds = (['SQLite', 'MariaDB'] as const).filter((kind) => (process.env.BENCH_DATABASE ?? kind) === kind);
  if (kinds.length === 0) throw new Error('BENCH_DATABASE must be SQLite or MariaDB');
  for (const kind of kinds) {
    const teardown = new Teardown();
    // Ctrl-C makes the measure fail, which must not end the process while its servers are being stopped.
    let stopping: Promise<void> | undefined;
    const stop = () => void (stopping = teardown.run().finally(() => process.exit(130)));
    process.once('SIGINT', stop);
    try {
      const fleet = await BenchFleet.start(teardown, kind);
      for (const [name, result] of Object.entries(await measure(fleet)))
        table[name] = { ...table[name], [kind]: result };
    } finally {
      process.off('SIGINT', stop);
      await (stopping ?? teardown.run());
    }
  }
  console.table(table);
};
