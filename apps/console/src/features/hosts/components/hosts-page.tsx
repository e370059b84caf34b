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
import { formatCount, pluralize } from '../../../shared/format';
import { moneyFormatFor } from '../../../shared/money';
import { useCurrency, useHosts, useJoinKey, useOverview } from '../../../shared/queries';
import { SearchBox } from '../../../shared/search-box';
import { INSTALL_SERVICE, WATCHING_PRESENCE } from '../../../shared/service';
import { tableStateOf, useUrlState } from '../../../shared/use-url-state';
import { AddHostButton } from './add-host-button';
import { EphemeralHosts } from './ephemeral-hosts';
import { HOST_COLUMNS, spendingColumns, TOKEN_END_COLUMN } from './host-columns';
import { HostsTabs } from './hosts-tabs';
import { OldWrappersCard } from './old-wrapper';

const PER_PAGE = 50;
const FILTERS: Option[] = [
  ['', 'All hosts'],
  ['online', 'Online'],
  ['token_ending', 'Token ending or ended'],
  ['insecure', 'Time-limited'],
  ['open', 'Time-limited, with access now'],
  ['shared', 'With the whole login'],
  ['pending', 'Not installed'],
  ['refused', 'Refused from a new address'],
  ['vip', 'Exempt from the quota limit'],
  ['old_wrapper', 'On the old wrapper'],
  ['ephemeral', 'Ephemeral'],
];

export function HostsPage() {
  const [state, change] = useUrlState({ q: '', only: '', join_key: '', sort: 'name', direction: 'asc', page: '1' });
  const { sorts, pages } = tableStateOf(state, change);
  const query = useHosts({ ...state, per_page: PER_PAGE }, WATCHING_PRESENCE);
  const overview = useOverview(WATCHING_PRESENCE).data;
  const currency = useCurrency();
  const money = moneyFormatFor(query.data?.hosts.map((host) => host.token_usage_month.cost) ?? [], currency);
  const oldWrappers = overview?.host_counts.old_wrapper ?? 0;
  const isFiltered = Boolean(state.q || state.only || state.join_key);
  const joinKey = useJoinKey(Number(state.join_key) || null);
  // What ephemeral hosts spend is counted for their key, so their own figures would all be zero.
  const areEphemeral = query.data?.hosts.some((host) => host.ephemeral);
  const spending = areEphemeral ? [] : spendingColumns(money);
  const columns = [...HOST_COLUMNS, ...(state.only === 'token_ending' ? [TOKEN_END_COLUMN] : spending)];
  return (
    <Page
      title="Hosts"
      description={
        overview &&
        `${pluralize(overview.totals.hosts, 'machine')} in the fleet, ${formatCount(overview.host_counts.online)} online. Token totals include cached input.`
      }
      actions={<AddHostButton />}
    >
      <HostsTabs />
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
          <Button variant="quiet" onClick={() => change({ q: '', only: '', join_key: '' })}>
            Clear
          </Button>
        )}
      </Toolbar>
      {joinKey && (
        <Notice tone="info">
          These hosts joined with {joinKey.name}.
          {joinKey.ephemeral &&
            " Each is removed after 30 idle minutes, and what it spends is counted under the key's name."}
        </Notice>
      )}
      {state.only === 'token_ending' && (
        <Notice tone="info">
          No service is renewing the token on these hosts. Once it ends, plain <code>codex</code>, IDEs and the desktop
          app there fail with a 401, though <code>cdx</code> still works. Run <code>{INSTALL_SERVICE}</code> on a host
          that has no service. One that is offline catches up when it is back. If it is on, run{' '}
          <code>cdx service status</code> there.
        </Notice>
      )}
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
            {total > 0 && <Table label="Hosts" columns={columns} rows={hosts} keyOf={({ id }) => id} {...sorts} />}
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
      {!isFiltered && <EphemeralHosts />}
    </Page>
  );
}
