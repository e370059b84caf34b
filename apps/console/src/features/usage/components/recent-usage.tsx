import { Card } from '@codex-fleet/ui';
import { LinkButton } from '../../../shared/links';
import { withParams } from '../../../shared/queries';
import { useSeries } from '../api';
import { UsageChart } from './usage-chart';

/** Of one host, or of the fleet. */
export function RecentUsage({ hostId }: { hostId?: number }) {
  const more = hostId ? (
    <LinkButton to={withParams('/usage/reports', { host_id: hostId })}>See its reports</LinkButton>
  ) : (
    <LinkButton to="/usage">All usage</LinkButton>
  );
  return (
    <Card title="Cost by day" description="The last 30 UTC days." actions={more}>
      <UsageChart query={useSeries({ host_id: hostId })} measure="costs" />
    </Card>
  );
}
