import type { BenchFleet } from './bench-fleet';

export const DAYS = 365;
const DAY = 86_400_000;
const MODELS = ['gpt-5.5', 'gpt-6.2-sol', 'gpt-6.3-astra'];
const SUMS =
  'total, input, output, cached, cache_write, reasoning, input_cost, cached_cost, output_cost, events, unpriced_events';

/** Tables of the numbers below 1,000 and of the year's days, to join. */
export async function prepareSeeding({ execute }: BenchFleet): Promise<void> {
  const rows = (count: number, row: (n: number) => string) =>
    Array.from({ length: count }, (_, n) => `(${row(n)})`).join();
  const day = (n: number) => {
    const start = (Math.floor(Date.now() / DAY) - DAYS + n) * DAY;
    return `${n}, ${start}, '${new Date(start).toISOString().slice(0, 10)}'`;
  };
  await execute('CREATE TABLE seed_numbers (n integer PRIMARY KEY)');
  await execute(`INSERT INTO seed_numbers VALUES ${rows(1000, String)}`);
  await execute('CREATE TABLE seed_days (n integer PRIMARY KEY, start bigint, day varchar(10))');
  await execute(`INSERT INTO seed_days VALUES ${rows(DAYS, day)}`);
}

/** Makes the usage a year in which all 50 hosts used three models every day, with a report and a log entry for each row. */
export async function seedUsage({ execute, kind }: BenchFleet, rows: number): Promise<void> {
  const tables = ['entries', 'ingests', 'fleet_days', 'host_days', 'host_months', 'host_totals'].map(
    (name) => `usage_${name}`,
  );
  for (const table of [...tables, 'audit_log', 'row_counts']) await execute(`DELETE FROM ${table}`);
  const over = kind === 'SQLite' ? '/' : 'DIV';
  const model = `CASE (i ${over} 50) % 3 ${MODELS.map((name, n) => `WHEN ${n} THEN '${name}'`).join(' ')} END`;
  const counts = 'total, input, output, cached, cache_write, reasoning, cost';
  await execute(`
    INSERT INTO usage_entries (id, ingest_id, host_id, fqdn, model, ${counts}, occurred_at, created_at)
    SELECT i + 1, i + 1, hosts.id, fqdn, ${model}, 1500, 1200, 300, 40000, 0, 100, 35000, start + i * 7919 % ${DAY}, start
    FROM (SELECT a.n * 1000 + b.n AS i FROM seed_numbers a, seed_numbers b WHERE a.n < ${rows / 1000}) numbers
    JOIN seed_days ON seed_days.n = i * ${DAYS} ${over} ${rows} JOIN hosts ON hosts.id = 1 + i % 50 ORDER BY i`);
  await execute(`
    INSERT INTO usage_ingests (id, host_id, fqdn, client_ip, entries, ${counts}, payload, created_at)
    SELECT id, host_id, fqdn, '127.0.0.1', 1, ${counts}, '{"usages":[${'{"input":1200},'.repeat(12)}{}]}', created_at FROM usage_entries`);
  await execute(`
    INSERT INTO audit_log (host_id, action, details, created_at)
    SELECT host_id, 'token.usage', '{"model":"gpt-5.5","total":1500,"cost":0.035}', ${Date.now()} FROM usage_entries`);
  await execute(`
    INSERT INTO usage_host_days (host_id, day, model, fqdn, ${SUMS})
    SELECT host_id, day, model, MAX(fqdn), SUM(total), SUM(input), SUM(output), SUM(cached), 0, SUM(reasoning), SUM(cost), 0, 0, COUNT(*), 0
    FROM usage_entries JOIN seed_days ON start = created_at GROUP BY host_id, day, model`);
  const sumUp = (table: string, keys: string, values: string, groups = values) =>
    execute(
      `INSERT INTO ${table} (${keys}, ${SUMS}) SELECT ${values}, ${SUMS.replace(/\w+/g, 'SUM($&)')} FROM usage_host_days GROUP BY ${groups}`,
    );
  await sumUp('usage_fleet_days', 'day, model', 'day, model');
  await sumUp('usage_host_months', 'month, host_id, fqdn', 'SUBSTR(day, 1, 7), host_id, fqdn');
  await sumUp('usage_host_totals', 'host_id, fqdn', 'host_id, fqdn');
  await execute(`INSERT INTO row_counts VALUES ('usage_ingests', ${rows})`);
}

/** The words of the memories follow Zipf's law: the one of rank 10 is in about a fifth of them, and that of rank 500 in few. */
export const wordOfRank = (rank: number): string => `${(rank * 7919 + 50_000).toString(36)}x`;

/** Half are the first host's, and the others share the rest. */
export async function seedMemories(fleet: BenchFleet, count: number): Promise<void> {
  let state = 1;
  const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const text = () => Array.from({ length: 25 }, () => wordOfRank(Math.floor(20_000 ** random()))).join(' ');
  const call = (id: number) => ({
    jsonrpc: '2.0',
    id,
    method: 'tools/call',
    params: { name: 'memory_store', arguments: { content: text(), tags: ['note'] } },
  });
  const [largest, ...others] = fleet.hosts;
  const storeHundred = async ({ key }: { key: string }) => {
    const answer = await fleet.scene.fleet.withKey(key)(
      'POST /mcp',
      Array.from({ length: 100 }, (_, id) => call(id)),
    );
    if (answer.text.split('"isError":false').length !== 101) throw new Error(answer.text.slice(0, 2000));
  };
  // They get their hosts by SQL: only an import can bring one so many, and a host that has few stores fastest.
  const first = String(largest?.id);
  for (let stored = 0; stored < count; stored += 100 * others.length) {
    await Promise.all(others.map(storeHundred));
    await fleet.execute(
      `UPDATE memories SET host_id = ${first} WHERE host_id IN (${others.map(({ id }) => id).join()})`,
    );
  }
  const owners = others.map(({ id }, index) => `WHEN ${2 * index} THEN ${id}`).join(' ');
  await fleet.execute(`UPDATE memories SET host_id = CASE id % ${2 * others.length} ${owners} ELSE ${first} END`);
}
