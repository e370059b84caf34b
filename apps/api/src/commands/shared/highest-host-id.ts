type Query = (sql: string) => Promise<{ id?: unknown }[]>;

const HOST_IDS = [
  'SELECT MAX(id) AS id FROM hosts',
  'SELECT MAX(host_id) FROM usage_host_totals',
  'SELECT MAX(host_id) FROM audit_log',
].join(' UNION ALL ');

/** Usage and the log outlive a host, so a new host that took a removed one's id would take its past too. */
export async function highestHostId(query: Query): Promise<number> {
  return Math.max(...(await query(HOST_IDS)).map(({ id }) => Number(id ?? 0)));
}
