import type { WindowShares } from '@codex-fleet/contracts';
import { Card, Meter, QueryView, Split } from '@codex-fleet/ui';
import { pluralize, quotaFor } from '../../../shared/format';
import { HostLink } from '../../../shared/links';
import { useQuotaShares } from '../api';

const HOSTS_SHOWN = 6;

function Shares({ window: { name, used_percent, hosts, unexplained_percent } }: { window: WindowShares }) {
  const rest = hosts.slice(HOSTS_SHOWN);
  const share = (points: number) => ({
    percent: used_percent > 0 ? (points * 100) / used_percent : 0,
    text: `${points.toFixed(1)}%`,
  });
  return (
    <Card
      title={`Who used ${quotaFor(name)}`}
      description="The server estimates this from the usage that hosts report. The rest was used outside the fleet, or is not reported yet."
    >
      {hosts.slice(0, HOSTS_SHOWN).map(({ host_id, fqdn, percent }) => (
        <Meter key={host_id} label={<HostLink id={host_id} name={fqdn} />} {...share(percent)} />
      ))}
      {rest.length > 0 && (
        <Meter
          label={pluralize(rest.length, 'other host')}
          {...share(rest.reduce((sum, { percent }) => sum + percent, 0))}
        />
      )}
      <Meter label="Not reported by any host" tone="neutral" {...share(unexplained_percent)} />
    </Card>
  );
}

export function QuotaShares() {
  return (
    <QueryView query={useQuotaShares()} what="the hosts' shares">
      {({ windows }) => (
        <Split>
          {windows.map((window) => (
            <Shares key={window.name} window={window} />
          ))}
        </Split>
      )}
    </QueryView>
  );
}
