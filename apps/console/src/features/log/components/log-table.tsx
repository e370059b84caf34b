import type { AuditLogResponse } from '@codex-fleet/contracts';
import { Placeholder, QueryView } from '@codex-fleet/ui';
import type { ReactNode } from 'react';
import { EventTable } from '../../../shared/log/event-table';
import { type Params, useGet } from '../../../shared/queries';

interface LogTableProps {
  filter: Params;
  pageSize: number;
  /** Is given the id to go on from, if there may be older events. */
  footer?: (lastId: number | undefined) => ReactNode;
}

export function LogTable({ filter, pageSize, footer }: LogTableProps) {
  const query = useGet<AuditLogResponse>('logs', { ...filter, limit: pageSize });
  return (
    <QueryView query={query} what="the log">
      {({ logs }) => (
        <>
          {logs.length === 0 ? (
            <Placeholder title="No event matches">
              {filter.q
                ? 'The search looks at what Details shows, such as a file name or an address, and not at the sentences.'
                : 'The log has nothing of this kind.'}
            </Placeholder>
          ) : (
            <EventTable label="Events" events={logs} linksToHosts={!filter.host_id} />
          )}
          {footer?.(logs[pageSize - 1]?.id)}
        </>
      )}
    </QueryView>
  );
}
