import type { JoinKeyState, ListedJoinKey } from '@codex-fleet/contracts';
import {
  Badge,
  Button,
  Muted,
  Page,
  Placeholder,
  QueryView,
  Table,
  type TableColumn,
  type Tone,
} from '@codex-fleet/ui';
import { Plus } from 'lucide-react';
import { useState } from 'react';
import { Link } from 'react-router';
import { formatCount, pluralize } from '../../../shared/format';
import { useJoinKeys } from '../../../shared/queries';
import { RelativeTime } from '../../../shared/times';
import { CreateJoinKeyDialog } from './create-join-key-dialog';
import { HostsTabs } from './hosts-tabs';
import { RevokeJoinKeyButton } from './revoke-join-key';

const STATES: Record<JoinKeyState, [Tone, string]> = {
  active: ['good', 'Active'],
  expired: ['neutral', 'Expired'],
  used_up: ['neutral', 'Used up'],
  revoked: ['neutral', 'Revoked'],
};

const usesOf = ({ uses, max_uses }: ListedJoinKey): string =>
  max_uses === null ? pluralize(uses, 'use') : `${formatCount(uses)} of ${pluralize(max_uses, 'use')}`;

const COLUMNS: TableColumn<ListedJoinKey>[] = [
  {
    header: 'Key',
    cell: (key) => (
      <>
        {key.name}
        <Muted>
          {key.ephemeral && 'ephemeral · '}
          {usesOf(key)}
        </Muted>
      </>
    ),
  },
  {
    header: 'State',
    optional: 'tucked',
    cell: ({ state }) => <Badge tone={STATES[state][0]}>{STATES[state][1]}</Badge>,
  },
  {
    header: 'Expires',
    optional: true,
    cell: ({ state, expires_at }) => (state === 'revoked' ? '–' : <RelativeTime time={expires_at} />),
  },
  {
    header: 'Hosts now',
    kind: 'figure',
    cell: ({ id, hosts }) =>
      hosts > 0 ? <Link to={`/hosts?join_key=${id}`}>{pluralize(hosts, 'host')}</Link> : 'None',
  },
  { header: 'Actions', kind: 'actions', cell: (key) => <RevokeJoinKeyButton joinKey={key} /> },
];

export function JoinKeysPage() {
  const [isCreating, setCreating] = useState(false);
  return (
    <Page
      title="Join keys"
      description="One command for many machines, an image or CI. Each machine names itself and gets its own key."
      actions={
        <Button variant="primary" onClick={() => setCreating(true)}>
          <Plus /> New join key
        </Button>
      }
    >
      <HostsTabs />
      <QueryView query={useJoinKeys()} what="the join keys">
        {({ join_keys: keys }) =>
          keys.length > 0 ? (
            <Table label="Join keys" columns={COLUMNS} rows={keys} keyOf={({ id }) => id} />
          ) : (
            <Placeholder title="No join keys yet">Make one to get a command that works on many machines.</Placeholder>
          )
        }
      </QueryView>
      {isCreating && <CreateJoinKeyDialog onClose={() => setCreating(false)} />}
    </Page>
  );
}
