import type { ListedHost } from '@codex-fleet/contracts';
import { Badge, Muted, type TableColumn } from '@codex-fleet/ui';
import { formatCount, formatMoney } from '../../../shared/format';
import { RelativeTime } from '../../../shared/relative-time';

function loginBadge(host: ListedHost) {
  if (!host.last_seen_at) return <Badge>Not installed</Badge>;
  if (!host.authed) return <Badge tone="warning">No login</Badge>;
  return host.auth_outdated ? <Badge tone="info">Updates at next run</Badge> : <Badge tone="good">Current</Badge>;
}

const details = ({ ip, allow_roaming_ips, credential_mode, authed, users }: ListedHost): string =>
  [
    ip,
    allow_roaming_ips && 'roaming',
    authed && credential_mode === 'shared' && 'shared login',
    users.map(({ username }) => username).join(', '),
  ]
    .filter(Boolean)
    .join(' · ');

export const hostColumns = (currency: string): TableColumn<ListedHost>[] => [
  {
    header: 'Host',
    cell: (host) => (
      <>
        <div>{host.fqdn}</div>
        <Muted>{details(host)}</Muted>
      </>
    ),
  },
  { header: 'Login', cell: loginBadge, optional: true },
  { header: 'Codex', cell: (host) => host.client_version ?? '–', optional: true },
  {
    header: 'Last seen',
    cell: (host) => (host.last_seen_at ? <RelativeTime time={host.last_seen_at} /> : 'Never'),
    optional: true,
  },
  {
    header: 'Tokens this month',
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
    kind: 'figure',
    cell: ({ token_usage_month: month }) => (
      <>
        <div>{formatMoney(month.cost, currency)}</div>
        {month.unpriced_events > 0 && <Muted>+ {formatCount(month.unpriced_events)} unpriced</Muted>}
      </>
    ),
  },
];
