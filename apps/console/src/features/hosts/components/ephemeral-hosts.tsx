import type { HostRecord } from '@codex-fleet/contracts';
import { Card, Muted, Table, type TableColumn } from '@codex-fleet/ui';
import { Link } from 'react-router';
import { type EphemeralGroup, ephemeralGroupsOf } from '../../../shared/ephemeral-groups';
import { formatCount, pluralize } from '../../../shared/format';
import { LinkButton } from '../../../shared/links';
import { formatCost, type MoneyFormat, moneyFormatFor } from '../../../shared/money';
import { useCurrency, useJoinKey, useJoinKeys } from '../../../shared/queries';

const columnsFor = (money: MoneyFormat): TableColumn<EphemeralGroup>[] => [
  {
    header: 'Ephemeral hosts',
    cell: ({ name, keyId, hosts, jobs }) => (
      <>
        <Link to={`/hosts?join_key=${keyId}`}>{name}</Link>
        <Muted>
          {pluralize(hosts, 'host')} now · {pluralize(jobs, 'job')} so far
        </Muted>
      </>
    ),
  },
  { header: 'Tokens this month', kind: 'figure', optional: true, cell: ({ month }) => formatCount(month.tokens) },
  { header: 'Cost this month', kind: 'figure', cell: ({ month }) => formatCost(month, money) },
];

/** One row for each key's name, however many jobs it has had. */
export function EphemeralHosts() {
  const groups = ephemeralGroupsOf(useJoinKeys().data?.join_keys ?? []);
  const costs = groups.map(({ month }) => month.cost);
  const columns = columnsFor(moneyFormatFor(costs, useCurrency()));
  return (
    groups.length > 0 && <Table label="Ephemeral jobs" columns={columns} rows={groups} keyOf={({ name }) => name} />
  );
}

/** Stands in for the chart of a host that has no figures of its own. */
export function EphemeralUsage({ host: { id, join_key_id } }: { host: HostRecord }) {
  const name = useJoinKey(join_key_id)?.name ?? 'its join key';
  return (
    <Card title="Usage" actions={<LinkButton to={`/usage/reports?host_id=${id}`}>See its reports</LinkButton>}>
      <Muted>This host is ephemeral, so what it spends is counted under {name}, with that key's other jobs.</Muted>
    </Card>
  );
}
