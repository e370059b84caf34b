import type { ListedHost } from '@codex-fleet/contracts';
import { Badge, Muted, type TableColumn } from '@codex-fleet/ui';
import { formatCount, formatMoney } from '../../../shared/format';
import { HostLink } from '../../../shared/links';
import { RelativeTime } from '../../../shared/times';
import { AccessButton } from './access-controls';

export function loginBadge(host: ListedHost) {
  if (!host.last_seen_at) return <Badge>Not installed</Badge>;
  if (!host.authed) return <Badge tone="warning">No login</Badge>;
  return host.auth_outdated ? <Badge tone="info">Updates at next run</Badge> : <Badge tone="good">Current</Badge>;
}

const details = ({ ip, allow_roaming_ips, credential_mode, authed, vip, secure, users }: ListedHost): string =>
  [
    ip,
    vip && 'VIP',
    !secure && 'insecure',
    allow_roaming_ips && 'roaming',
    authed && credential_mode === 'shared' && 'shared login',
    users.map(({ username }) => username).join(', '),
  ]
    .filter(Boolean)
    .join(' · ');

export const hostColumns = (currency: string): TableColumn<ListedHost>[] => [
  {
    header: 'Host',
    sortKey: 'name',
    cell: (host) => (
      <>
        <HostLink id={host.id} name={host.fqdn} />
        <Muted>{details(host)}</Muted>
      </>
    ),
  },
  { header: 'Login', cell: (host) => (host.secure ? loginBadge(host) : <AccessButton host={host} />) },
  { header: 'Codex', sortKey: 'codex', cell: (host) => host.client_version ?? '–', optional: true },
  {
    header: 'Last seen',
    sortKey: 'last_seen',
    cell: (host) => <RelativeTime time={host.last_seen_at} />,
    optional: true,
  },
  {
    header: 'Tokens this month',
    sortKey: 'tokens',
    kind: 'figure',
    optional: true,
    cell: ({ token_usage_month: month }) => (
      <>
        <div>{formatCount(month.total)}</div>
        {month.cached > 0 && <Muted>+ {formatCount(month.cached)} cached</Muted>}
      </>
    ),
  },
  {
    header: 'Cost this month',
    sortKey: 'cost',
    optional: true,
    kind: 'figure',
    cell: ({ token_usage_month: month }) => (
      <>
        <div>{formatMoney(month.cost, currency)}</div>
        {month.unpriced_events > 0 && <Muted>+ {formatCount(month.unpriced_events)} unpriced</Muted>}
      </>
    ),
  },
];
