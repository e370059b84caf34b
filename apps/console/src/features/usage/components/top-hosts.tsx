import { allTokensOf } from '@codex-fleet/contracts';
import { Card, Meter, Placeholder, QueryView } from '@codex-fleet/ui';
import { pluralize } from '../../../shared/format';
import { HostLink, LinkButton } from '../../../shared/links';
import { moneyFormatFor } from '../../../shared/money';
import { useCurrency, useHosts } from '../../../shared/queries';

const BY_COST = { sort: 'cost', direction: 'desc', per_page: 6 };

export function TopHosts() {
  const currency = useCurrency();
  return (
    <Card
      title="Top hosts"
      description="By cost this month."
      actions={<LinkButton to="/hosts?sort=cost&direction=desc">All hosts</LinkButton>}
    >
      <QueryView query={useHosts(BY_COST)} what="the hosts">
        {({ hosts }) => {
          const spenders = hosts.filter((host) => host.token_usage_month.events > 0);
          const most = spenders[0]?.token_usage_month.cost || Infinity;
          if (spenders.length === 0) return <Placeholder>No host has spent anything this month.</Placeholder>;
          const money = moneyFormatFor(
            spenders.map((host) => host.token_usage_month.cost),
            currency,
          );
          return spenders.map(({ id, fqdn, token_usage_month: month }) => (
            <Meter
              key={id}
              label={<HostLink id={id} name={fqdn} />}
              percent={(month.cost * 100) / most}
              text={`${pluralize(allTokensOf(month), 'token')} · ${money(month.cost)}`}
            />
          ));
        }}
      </QueryView>
    </Card>
  );
}
