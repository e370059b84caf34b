import type { McpLogResponse } from '@codex-fleet/contracts';
import { Page, Placeholder, QueryView } from '@codex-fleet/ui';
import { asEvent } from '../../../shared/log/describe-event';
import { EventTable } from '../../../shared/log/event-table';
import { useGet } from '../../../shared/queries';
import { TabbedViews } from '../../../shared/tabbed-views';
import { MemoryList } from './memory-list';

function McpCalls() {
  const query = useGet<McpLogResponse>('mcp/logs', { limit: 100 });
  return (
    <QueryView query={query} what="the calls">
      {({ logs }) =>
        logs.length === 0 ? (
          <Placeholder>No host has called the memory server yet.</Placeholder>
        ) : (
          <EventTable label="MCP calls" events={logs.map(asEvent)} linksToHosts />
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
          ['calls', 'Recent activity', <McpCalls />],
        ]}
      />
    </Page>
  );
}
