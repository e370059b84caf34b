import {
  Button,
  Notice,
  type Option,
  Page,
  Pagination,
  Placeholder,
  QueryView,
  SelectField,
  Table,
  Toolbar,
} from '@codex-fleet/ui';
import { Link } from 'react-router';
import { pluralize } from '../../../shared/format';
import { useCurrency, useHosts, useOverview } from '../../../shared/queries';
import { SearchBox } from '../../../shared/search-box';
import { tableStateOf, useUrlState } from '../../../shared/use-url-state';
import { AddHostButton } from './add-host-button';
import { hostColumns } from './host-columns';

const PER_PAGE = 50;
const FILTERS: Option[] = [
  ['', 'All hosts'],
  ['insecure', 'Insecure'],
  ['open', 'Window open'],
  ['shared', 'Holding the refresh token'],
  ['pending', 'Not installed'],
  ['vip', 'VIP'],
];

export function HostsPage() {
  const [state, change] = useUrlState({ q: '', only: '', sort: 'name', direction: 'asc', page: '1' });
  const { sorts, pages } = tableStateOf(state, change);
  const query = useHosts({ ...state, per_page: PER_PAGE });
  const overview = useOverview().data;
  const currency = useCurrency();
  const isFiltered = Boolean(state.q || state.only);
  return (
    <Page
      title="Hosts"
      description={overview && `${pluralize(overview.totals.hosts, 'machine')}.`}
      actions={<AddHostButton />}
    >
      <Toolbar>
        <SearchBox label="Search by name, address or user" value={state.q} onSearch={(q) => change({ q })} />
        <SelectField
          bare
          label="Show"
          options={FILTERS}
          value={state.only}
          onValueChange={(only) => change({ only })}
        />
        {isFiltered && (
          <Button variant="quiet" onClick={() => change({ q: '', only: '' })}>
            Clear
          </Button>
        )}
      </Toolbar>
      {state.only === 'shared' && (
        <Notice tone="info">
          A host is brokered when it first runs a current <code>cdx</code>. You can also do it on its page, or for all
          in <Link to="/settings">Settings</Link>.
        </Notice>
      )}
      <QueryView query={query} what="hosts">
        {({ hosts, total }) => (
          <>
            {total > 0 && (
              <Table label="Hosts" columns={hostColumns(currency)} rows={hosts} keyOf={({ id }) => id} {...sorts} />
            )}
            {total === 0 &&
              (isFiltered ? (
                <Placeholder>No host matches.</Placeholder>
              ) : (
                <Placeholder title="No hosts yet">Add one to get its install command.</Placeholder>
              ))}
            <Pagination {...pages} perPage={PER_PAGE} total={total} />
          </>
        )}
      </QueryView>
    </Page>
  );
}
