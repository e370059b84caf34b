import { type Build } from '@codex-fleet/backend/build';
import type { Config } from '../../platform/config/config';
import type { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/transaction';
import type { SecretBox } from '../../platform/secrets/secret-box';
import type { servicesOn } from '../shared/services';
import type { ImportSummary } from './import-summary';
import type { PhpRow } from './php-row';
import type { PhpSource } from './php-source';

export interface HostName {
  hostId: number;
  fqdn: string;
}

export interface ImportOptions {
  envFile: string;
  build: Build;
  dryRun?: boolean;
  /** Hosts are offered no cdx until an admin moves them. */
  keepWrappers?: boolean;
  withoutConfig?: boolean;
}

/** What each step of an import works with. They share one transaction. */
export interface ImportRun extends ReturnType<typeof servicesOn> {
  options: ImportOptions;
  config: Config;
  database: Database;
  tx: Transaction;
  secrets: SecretBox;
  source: PhpSource;
  summary: ImportSummary;
  /** By the old server's id. The hosts' step fills it. */
  hosts: Map<number, HostName>;
  /** The last id taken from each table that only grows. */
  marks: Record<string, number>;
}

export const hostOf = ({ hosts }: ImportRun, row: PhpRow, column = 'host_id'): HostName | undefined =>
  hosts.get(row.number(column) ?? 0);

/** The rows of a growing table that no earlier import has taken. */
export async function* newPages({ source, marks, tx }: ImportRun, table: string): AsyncGenerator<PhpRow[]> {
  for await (const page of source.pages(table, marks[table])) {
    yield page;
    await tx.flush();
    marks[table] = page.at(-1)?.id ?? marks[table] ?? 0;
  }
}

/** A row with no readable date is still worth keeping. */
export function createdAtOf({ summary }: ImportRun, row: PhpRow): number {
  const createdAt = row.time('created_at');
  if (createdAt === null) summary.note('Some rows have no readable date, and are dated today.');
  return createdAt ?? Date.now();
}
