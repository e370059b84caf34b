import { countRows, type Snapshot } from '../../platform/database/snapshot';

type Outcome = 'imported' | 'removed' | 'kept';

export interface TableCount extends Record<Outcome, number> {
  name: string;
  rows: number;
  note?: string;
}

/** Every table of the PHP server's, with why not each of its rows is imported. */
const TABLES: Record<string, string | undefined> = {
  hosts: undefined,
  host_users: undefined,
  host_auth_digests: 'with the hosts',
  host_auth_states: 'with the hosts',
  auth_payloads: 'only the current login',
  auth_entries: 'with the login',
  versions: 'only what an admin has set',
  agents_documents: undefined,
  client_config_documents: undefined,
  slash_commands: undefined,
  mcp_memories: 'without deleted ones, or those of absent hosts',
  token_usage_ingests: undefined,
  token_usages: undefined,
  chatgpt_usage_snapshots: 'without the failed ones',
  logs: undefined,
  mcp_access_logs: undefined,
  pricing_snapshots: 'left out: each usage row has its cost',
  install_tokens: 'left out: they are short-lived',
  ip_rate_limits: 'left out: they are short-lived',
};

/** What an import did, and what the operator should know of it. */
export class ImportSummary {
  readonly notes = new Set<string>();
  private readonly counts = new Map<string, number>();

  count(table: string, outcome: Outcome, rows = 1): void {
    this.counts.set(`${table} ${outcome}`, this.of(table, outcome) + rows);
  }

  note(text: string): void {
    this.notes.add(text);
  }

  async tables(source: Snapshot): Promise<TableCount[]> {
    const tables: TableCount[] = [];
    for (const [name, note] of Object.entries(TABLES)) {
      const [imported, removed, kept] = [this.of(name, 'imported'), this.of(name, 'removed'), this.of(name, 'kept')];
      tables.push({ name, rows: await countRows(source, name), imported, removed, kept, note });
    }
    return tables;
  }

  private of(table: string, outcome: Outcome): number {
    return this.counts.get(`${table} ${outcome}`) ?? 0;
  }
}
