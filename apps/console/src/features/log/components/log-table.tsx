import type { AuditLogEntry } from '@codex-fleet/contracts';
import { Muted, Placeholder, QueryView, Table, type TableColumn } from '@codex-fleet/ui';
import type { ReactNode } from 'react';
import { HostLink } from '../../../shared/links';
import type { Params } from '../../../shared/queries';
import { DateTime } from '../../../shared/times';
import { useLog } from '../api';

/** Hashes are cut short, since their first digits tell them apart. */
function describe(details: string | null): string {
  const fields = Object.entries(JSON.parse(details ?? '{}') as Record<string, string | number | boolean | null>);
  return fields
    .flatMap(([name, value]) =>
      value === null ? [] : `${name}: ${String(value).replace(/^([0-9a-f]{12})[0-9a-f]{52}$/, '$1')}`,
    )
    .join(' · ');
}

const EVENT: TableColumn<AuditLogEntry> = {
  header: 'Event',
  cell: ({ action, details }) => (
    <>
      {action}
      <Muted>{describe(details)}</Muted>
    </>
  ),
};
const HOST: TableColumn<AuditLogEntry> = {
  header: 'Host',
  optional: true,
  cell: ({ host_id, host_fqdn }) => <HostLink id={host_id} name={host_fqdn} />,
};
const TIME: TableColumn<AuditLogEntry> = {
  header: 'Time',
  kind: 'figure',
  cell: ({ created_at }) => <DateTime time={created_at} />,
};

interface LogTableProps {
  filter: Params;
  pageSize: number;
  /** Is given the id to go on from, if there may be older events. */
  footer?: (lastId: number | undefined) => ReactNode;
}

export function LogTable({ filter, pageSize, footer }: LogTableProps) {
  return (
    <QueryView query={useLog({ ...filter, limit: pageSize })} what="the log">
      {({ logs }) => (
        <>
          {logs.length === 0 ? (
            <Placeholder>No event matches.</Placeholder>
          ) : (
            <Table
              label="Events"
              columns={filter.host_id ? [EVENT, TIME] : [EVENT, HOST, TIME]}
              rows={logs}
              keyOf={({ id }) => id}
            />
          )}
          {footer?.(logs[pageSize - 1]?.id)}
        </>
      )}
    </QueryView>
  );
}
