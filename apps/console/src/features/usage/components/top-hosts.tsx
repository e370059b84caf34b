import { allTokensOf, usageIdOfJoinKey } from '@codex-fleet/contracts';
import { Card, Meter, Placeholder, QueryView } from '@codex-fleet/ui';
import { ephemeralGroupsOf } from '../../../shared/ephemeral-groups';
import { pluralize } from '../../../shared/format';
import { HostLink, LinkButton } from '../../../shared/links';
import { moneyFormatFor } from '../../../shared/money';
import { useCurrency, useHosts, useJoinKeys } from '../../../shared/queries';

const BY_COST = { sort: 'cost', direction: 'desc', per_page: 6 };

export function TopHosts() {
  const currency = useCurrency();
  const jobs = ephemeralGroupsOf(useJoinKeys().data?.join_keys ?? []).map(({ keyId, name, month }) => ({
    id: usageIdOfJoinKey(keyId),
    name,
    ...month,
  }));
  return (
    <Card
      title="Top hosts"
      description="By cost this month."
      actions={<LinkButton to="/hosts?sort=cost&direction=desc">All hosts</LinkButton>}
    >
      <QueryView query={useHosts(BY_COST)} what="the hosts">
        {({ hosts }) => {
          const lasting = hosts.map(({ id, fqdn, token_usage_month: month }) => ({
            id,
            name: fqdn,
            tokens: allTokensOf(month),
            ...month,
          }));
          const spenders = [...lasting, ...jobs]
            .filter(({ events }) => events > 0)
            .sort((a, b) => b.cost - a.cost)
            .slice(0, BY_COST.per_page);
          const most = spenders[0]?.cost || Infinity;
          if (spenders.length === 0) return <Placeholder>No host has spent anything this month.</Placeholder>;
          const money = moneyFormatFor(
            spenders.map(({ cost }) => cost),
            currency,
          );
          return spenders.map(({ id, name, tokens, cost }) => (
            <Meter
              key={id}
              label={<HostLink id={id} name={name} />}
              percent={(cost * 100) / most}
              text={`${pluralize(tokens, 'token')} · ${money(cost)}`}
            />
          ));
        }}
      </QueryView>
    </Card>
  );
}
