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
import { moneyFormatFor } from '../../../shared/money';
import { useCurrency, useHosts, useOverview } from '../../../shared/queries';
import { SearchBox } from '../../../shared/search-box';
import { tableStateOf, useUrlState } from '../../../shared/use-url-state';
import { AddHostButton } from './add-host-button';
import { hostColumns } from './host-columns';
import { OldWrappersCard } from './old-wrapper';

const PER_PAGE = 50;
const FILTERS: Option[] = [
  ['', 'All hosts'],
  ['insecure', 'Time-limited'],
  ['open', 'Time-limited, with access now'],
  ['shared', 'With the whole login'],
  ['pending', 'Not installed'],
  ['vip', 'Exempt from the quota limit'],
  ['old_wrapper', 'On the old wrapper'],
];

export function HostsPage() {
  const [state, change] = useUrlState({ q: '', only: '', sort: 'name', direction: 'asc', page: '1' });
  const { sorts, pages } = tableStateOf(state, change);
  const query = useHosts({ ...state, per_page: PER_PAGE });
  const overview = useOverview().data;
  const currency = useCurrency();
  const money = moneyFormatFor(query.data?.hosts.map((host) => host.token_usage_month.cost) ?? [], currency);
  const oldWrappers = overview?.host_counts.old_wrapper ?? 0;
  const isFiltered = Boolean(state.q || state.only);
  return (
    <Page
      title="Hosts"
      description={
        overview && `${pluralize(overview.totals.hosts, 'machine')} in the fleet. Token totals include cached input.`
      }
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
          These hosts get the refresh token too, so a refresh or a logout on one can end the login for all. A host
          switches to the access token only when it first runs a current <code>cdx</code>. You can also switch one on
          its page, or all of them in <Link to="/settings">Settings</Link>.
        </Notice>
      )}
      {state.only === 'old_wrapper' && oldWrappers > 0 && <OldWrappersCard count={oldWrappers} />}
      <QueryView query={query} what="hosts">
        {({ hosts, total }) => (
          <>
            {total > 0 && (
              <Table label="Hosts" columns={hostColumns(money)} rows={hosts} keyOf={({ id }) => id} {...sorts} />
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
