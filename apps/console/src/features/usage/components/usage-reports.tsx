import { allTokensOf, type IngestRow } from '@codex-fleet/contracts';
import {
  Button,
  CodeBlock,
  Dialog,
  DialogActions,
  Muted,
  Pagination,
  Placeholder,
  QueryView,
  Table,
  type TableColumn,
  Toolbar,
} from '@codex-fleet/ui';
import { useState } from 'react';
import { formatCount } from '../../../shared/format';
import { HostPicker } from '../../../shared/host-picker';
import { HostLink } from '../../../shared/links';
import { type MoneyFormat, moneyFormatFor } from '../../../shared/money';
import { SearchBox } from '../../../shared/search-box';
import { DateTime } from '../../../shared/times';
import { tableStateOf, useUrlState } from '../../../shared/use-url-state';
import { useReports } from '../api';

const count = (header: string, sortKey: 'entries' | 'input' | 'cached' | 'output'): TableColumn<IngestRow> => ({
  header,
  sortKey,
  kind: 'figure',
  optional: true,
  cell: (row) => (row[sortKey] === null ? '–' : formatCount(row[sortKey])),
});

const columnsFor = (money: MoneyFormat, open: (row: IngestRow) => void): TableColumn<IngestRow>[] => [
  {
    header: 'Host',
    sortKey: 'host',
    cell: ({ host_id, fqdn, client_ip }) => (
      <>
        <HostLink id={host_id} name={fqdn} />
        <Muted>{client_ip}</Muted>
      </>
    ),
  },
  {
    header: 'Received',
    sortKey: 'created_at',
    optional: 'tucked',
    cell: ({ created_at }) => <DateTime time={created_at} />,
  },
  count('Responses', 'entries'),
  count('New input', 'input'),
  count('Cached input', 'cached'),
  count('Output', 'output'),
  {
    header: 'Tokens',
    sortKey: 'all_tokens',
    kind: 'figure',
    optional: true,
    cell: (row) => formatCount(allTokensOf(row)),
  },
  {
    header: 'Cost',
    sortKey: 'cost',
    kind: 'figure',
    cell: ({ cost }) => (cost === null ? 'No price' : money(cost)),
  },
  {
    header: 'Content',
    kind: 'actions',
    cell: (row) => (
      <Button variant="quiet" aria-label={`View report ${row.id}`} onClick={() => open(row)}>
        View
      </Button>
    ),
  },
];

export function UsageReports() {
  const [state, change] = useUrlState({ q: '', host_id: '', sort: 'created_at', direction: 'desc', page: '1' });
  const { sorts, pages } = tableStateOf(state, change);
  const query = useReports(state);
  const [opened, setOpened] = useState<IngestRow>();
  const close = () => setOpened(undefined);
  return (
    <>
      <Toolbar>
        <SearchBox label="Search by host, address or id" value={state.q} onSearch={(q) => change({ q })} />
        <HostPicker label="Only this host" hostId={state.host_id} onPick={(host_id) => change({ host_id })} />
      </Toolbar>
      <QueryView query={query} what="the reports">
        {({ items, total, per_page, currency }) => (
          <>
            {total === 0 ? (
              <Placeholder title="No reports">
                {state.q || state.host_id
                  ? 'No report matches your search.'
                  : 'A host sends one within seconds of a response, or with no service when a run of cdx ends.'}
              </Placeholder>
            ) : (
              <Table
                label="Reports"
                columns={columnsFor(
                  moneyFormatFor(
                    items.map(({ cost }) => cost ?? 0),
                    currency,
                  ),
                  setOpened,
                )}
                rows={items}
                keyOf={({ id }) => id}
                {...sorts}
              />
            )}
            <Pagination {...pages} perPage={per_page} total={total} />
          </>
        )}
      </QueryView>
      {opened && (
        <Dialog
          wide
          title={`Report ${opened.id} from ${opened.fqdn}`}
          description={<DateTime time={opened.created_at} />}
          onClose={close}
        >
          <CodeBlock label="The report" text={JSON.stringify(JSON.parse(opened.payload), null, 2)} />
          <DialogActions>
            <Button onClick={close}>Close</Button>
          </DialogActions>
        </Dialog>
      )}
    </>
  );
}
