import type { McpLogEntry } from '@codex-fleet/contracts';
import { Badge, Muted, Page, Placeholder, QueryView, Table, type TableColumn } from '@codex-fleet/ui';
import { HostLink } from '../../../shared/links';
import { TabbedViews } from '../../../shared/tabbed-views';
import { DateTime } from '../../../shared/times';
import { useMcpCalls } from '../api';
import { MemoryList } from './memory-list';

const CALL_COLUMNS: TableColumn<McpLogEntry>[] = [
  {
    header: 'Call',
    cell: ({ method, name, success, error_message }) => (
      <>
        {method} {name} {!success && <Badge tone="danger">Failed</Badge>}
        <Muted>{error_message}</Muted>
      </>
    ),
  },
  { header: 'Host', optional: true, cell: ({ host_id, host_fqdn }) => <HostLink id={host_id} name={host_fqdn} /> },
  { header: 'Time', kind: 'figure', cell: ({ created_at }) => <DateTime time={created_at} /> },
];

function McpCalls() {
  return (
    <QueryView query={useMcpCalls()} what="the calls">
      {({ logs }) =>
        logs.length === 0 ? (
          <Placeholder>No host has called the memory server yet.</Placeholder>
        ) : (
          <Table label="MCP calls" columns={CALL_COLUMNS} rows={logs} keyOf={({ id }) => id} />
        )
      }
    </QueryView>
  );
}

export function MemoriesPage() {
  return (
    <Page
      title="Memories"
      description="Notes that Codex keeps through the fleet's MCP server. Each host sees only its own."
    >
      <TabbedViews
        base="/memories"
        views={[
          ['', 'Memories', <MemoryList />],
          ['calls', 'Latest calls', <McpCalls />],
        ]}
      />
    </Page>
  );
}
