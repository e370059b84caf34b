import type { SettingKey } from '../../platform/settings/settings.service';

export interface ClosedAddress {
  url: string;
  at: number;
}

export const CLOSED_ADDRESSES: SettingKey<ClosedAddress[]> = { name: 'closed_addresses', fallback: [] };

type Query = (sql: string, ...parameters: (string | number)[]) => Promise<Record<string, unknown>[]>;

/** For each, a sentence if hosts still have it, and have not been heard from since. */
export async function whomClosingCutOff(closed: ClosedAddress[], query: Query): Promise<string[]> {
  const problems: string[] = [];
  for (const { url, at } of closed) {
    const sql =
      'SELECT COUNT(*) AS hosts, MIN(fqdn) AS fqdn FROM hosts WHERE ephemeral = 0 AND server_url = ? AND last_seen_at <= ?';
    const [{ hosts, fqdn } = {}] = await query(sql, url, at);
    const who = Number(hosts) > 1 ? `${String(fqdn)} and ${Number(hosts) - 1} more` : String(fqdn);
    if (Number(hosts) > 0)
      problems.push(
        `${url} has been closed, which has cut off ${who}. Add it again, or run cdx --move-to there with another address.`,
      );
  }
  return problems;
}
