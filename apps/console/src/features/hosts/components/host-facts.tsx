import type { HostUserInfo, ListedHost } from '@codex-fleet/contracts';
import { Button, Card, ConfirmDialog, Facts, Muted, Table, type TableColumn } from '@codex-fleet/ui';
import { useState } from 'react';
import { pluralize, formatCount, formatMoney } from '../../../shared/format';
import { useCurrency } from '../../../shared/queries';
import { DateTime, RelativeTime } from '../../../shared/times';
import { useForgetUsers } from '../api';
import { loginBadge } from './host-columns';

export function HostFacts({ host }: { host: ListedHost }) {
  const currency = useCurrency();
  const { cost, total, cached } = host.token_usage_month;
  return (
    <Card title="Status" actions={loginBadge(host)}>
      <Facts
        of={{
          Address: host.ip,
          'Last seen': <RelativeTime time={host.last_seen_at} />,
          Enrolled: <DateTime time={host.created_at} />,
          Codex: host.client_version,
          cdx: host.wrapper_version,
          Syncs: formatCount(host.api_calls),
          'This month': `${formatMoney(cost, currency)}, ${pluralize(total + cached, 'token')} with cached`,
          'Login digests, newest first': host.recent_digests.map((digest) => digest.slice(0, 8)).join(', ') || null,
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
    <Card title="Users" actions={users.length > 0 && <Button onClick={() => setForgetting(true)}>Forget…</Button>}>
      {users.length === 0 ? (
        <Muted>None has run cdx yet.</Muted>
      ) : (
        <Table label="Users" columns={USER_COLUMNS} rows={users} keyOf={({ username }) => username} />
      )}
      {isForgetting && (
        <ConfirmDialog
          title={`Forget the users of ${fqdn}?`}
          action="Forget users"
          progress={forget}
          onConfirm={() => forget.mutate(undefined, { onSuccess: close })}
          onClose={close}
        >
          Whoever still runs cdx there is listed again within a day.
        </ConfirmDialog>
      )}
    </Card>
  );
}
