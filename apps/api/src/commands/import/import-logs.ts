import { MCP_ACCESS } from '../../modules/mcp/access-log';
import { AuditEvent } from '../../platform/audit/audit-event.entity';
import { createdAtOf, hostOf, type ImportRun, newPages } from './import-run';
import type { PhpRow } from './php-row';
import { withoutSecrets } from './without-secrets';

async function importLog(
  run: ImportRun,
  table: string,
  read: (row: PhpRow) => Pick<AuditEvent, 'action' | 'details'>,
): Promise<void> {
  for await (const page of newPages(run, table)) {
    for (const row of page)
      run.tx.append(AuditEvent, {
        ...read(row),
        hostId: hostOf(run, row)?.hostId ?? null,
        createdAt: createdAtOf(run, row),
      });
    run.summary.count(table, 'imported', page.length);
  }
}

/** The log is shown in the order of its ids, so the MCP calls, which matter less, go first. */
export async function importLogs(run: ImportRun): Promise<void> {
  await importLog(run, 'mcp_access_logs', (row) => ({
    action: MCP_ACCESS,
    details: JSON.stringify({
      host_fqdn: hostOf(run, row)?.fqdn ?? null,
      client_ip: row.text('client_ip'),
      method: row.text('method'),
      name: row.text('name'),
      success: row.flag('success') ?? false,
      error_code: row.number('error_code'),
      error_message: row.text('error_message', 200),
    }),
  }));
  await importLog(run, 'logs', (row) => {
    const details = row.text('details');
    return { action: row.text('action', 64) ?? 'unknown', details: details && withoutSecrets(details) };
  });
}
