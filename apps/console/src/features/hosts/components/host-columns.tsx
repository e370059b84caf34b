import { allTokensOf, type ListedHost } from '@codex-fleet/contracts';
import { Badge, Muted, type TableColumn } from '@codex-fleet/ui';
import { formatCount, pluralize } from '../../../shared/format';
import { HostLink } from '../../../shared/links';
import { formatCost, type MoneyFormat } from '../../../shared/money';
import { isOnline } from '../../../shared/service';
import { RelativeTime } from '../../../shared/times';
import { AccessButton } from './access-controls';
import { ServiceBadge } from './host-service';

export function loginBadge(host: ListedHost) {
  if (!host.last_seen_at) return <Badge>Not installed</Badge>;
  if (!host.authed) return <Badge tone="warning">No login yet</Badge>;
  if (!host.auth_outdated) return <Badge tone="good">Up to date</Badge>;
  if (isOnline(host)) return <Badge tone="info">Getting the new one</Badge>;
  return <Badge tone="info">{host.service ? 'Updates when it is back' : 'Updates when cdx runs'}</Badge>;
}

const details = ({
  ip,
  allow_roaming_ips,
  credential_mode,
  authed,
  vip,
  secure,
  users,
  join_key_id,
}: ListedHost): string =>
  [
    ip,
    vip && 'exempt from the quota limit',
    !secure && 'time-limited',
    allow_roaming_ips && 'any address',
    join_key_id !== null && 'joined with a key',
    authed && credential_mode === 'shared' && 'has the whole login',
    users.map(({ username }) => username).join(', '),
  ]
    .filter(Boolean)
    .join(' · ');

export const HOST_COLUMNS: TableColumn<ListedHost>[] = [
  {
    header: 'Host',
    sortKey: 'name',
    cell: (host) => (
      <>
        <HostLink id={host.id} name={host.fqdn} /> {host.refused && <Badge tone="warning">Refused</Badge>}
        <Muted>{details(host)}</Muted>
      </>
    ),
  },
  { header: 'Service', cell: (host) => <ServiceBadge host={host} />, optional: 'tucked' },
  { header: 'Login', cell: (host) => (host.secure ? loginBadge(host) : <AccessButton host={host} subject="It" />) },
  { header: 'Codex', sortKey: 'codex', cell: (host) => host.client_version ?? '–', optional: true },
  {
    header: 'Last seen',
    sortKey: 'last_seen',
    cell: (host) => <RelativeTime time={host.last_seen_at} />,
    optional: true,
  },
];

export const TOKEN_END_COLUMN: TableColumn<ListedHost> = {
  header: 'End of its token',
  cell: (host) => <RelativeTime time={host.token_expires_at} />,
  optional: true,
};

export const spendingColumns = (money: MoneyFormat): TableColumn<ListedHost>[] => [
  {
    header: 'Tokens this month',
    sortKey: 'all_tokens',
    kind: 'figure',
    optional: true,
    cell: ({ token_usage_month: month }) => formatCount(allTokensOf(month)),
  },
  {
    header: 'Cost this month',
    sortKey: 'cost',
    optional: true,
    kind: 'figure',
    cell: ({ token_usage_month: month }) => (
      <>
        <div>{formatCost(month, money)}</div>
        {month.unpriced_events > 0 && month.unpriced_events < month.events && (
          <Muted>{pluralize(month.unpriced_events, 'response')} with no price</Muted>
        )}
      </>
    ),
  },
];
