import { allTokensOf, type HostUserInfo, type ListedHost } from '@codex-fleet/contracts';
import { Button, Card, ConfirmDialog, Facts, Muted, Table, type TableColumn } from '@codex-fleet/ui';
import { useState } from 'react';
import { Link } from 'react-router';
import { formatCount } from '../../../shared/format';
import { JOIN_KEYS_PATH } from '../../../shared/links';
import { formatCost, moneyFormatFor } from '../../../shared/money';
import { useCurrency, useJoinKey } from '../../../shared/queries';
import { DateTime, RelativeTime } from '../../../shared/times';
import { useForgetUsers } from '../api';
import { loginBadge } from './host-columns';

export function HostFacts({ host }: { host: ListedHost }) {
  const currency = useCurrency();
  const joinKey = useJoinKey(host.join_key_id);
  const month = host.token_usage_month;
  return (
    <Card title="Status">
      <Facts
        of={{
          // A time-limited host keeps no login that could be out of date.
          Login: host.secure && loginBadge(host),
          Address: host.ip,
          'Reaches the server at': host.server_url ?? false,
          'Told to move to': host.moving_to ?? false,
          'Joined with': joinKey ? <Link to={JOIN_KEYS_PATH}>{joinKey.name}</Link> : false,
          'Last seen': <RelativeTime time={host.last_seen_at} />,
          Added: <DateTime time={host.created_at} />,
          'Removed if idle until': host.expires_at ? <DateTime time={host.expires_at} /> : false,
          'Codex version': host.client_version,
          'cdx version': host.wrapper_version,
          'Check-ins': formatCount(host.api_calls),
          'Tokens this month': !host.ephemeral && formatCount(allTokensOf(month)),
          'Cost this month': !host.ephemeral && formatCost(month, moneyFormatFor([month.cost], currency)),
        }}
      />
    </Card>
  );
}

const USER_COLUMNS: TableColumn<HostUserInfo>[] = [
  { header: 'User', cell: ({ username }) => username },
  { header: 'Machine name', optional: true, cell: ({ hostname }) => hostname },
  { header: 'Last seen', cell: ({ last_seen }) => <RelativeTime time={last_seen} /> },
];

export function HostUsers({ host: { id, fqdn, users } }: { host: ListedHost }) {
  const [isForgetting, setForgetting] = useState(false);
  const forget = useForgetUsers(id);
  const close = () => setForgetting(false);
  return (
    <Card
      title="Users"
      actions={users.length > 0 && <Button onClick={() => setForgetting(true)}>Clear the list…</Button>}
    >
      {users.length === 0 ? (
        <Muted>Nobody has run cdx on this host yet.</Muted>
      ) : (
        <Table label="Users" columns={USER_COLUMNS} rows={users} keyOf={({ username }) => username} />
      )}
      {isForgetting && (
        <ConfirmDialog
          title={`Clear the list of users of ${fqdn}?`}
          action="Clear the list"
          progress={forget}
          onConfirm={() => forget.mutate(undefined, { onSuccess: close })}
          onClose={close}
        >
          Nobody loses access. Whoever still runs cdx there is listed again within a day.
        </ConfirmDialog>
      )}
    </Card>
  );
}
