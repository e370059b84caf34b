import { Notice, Page } from '@codex-fleet/ui';
import { AddHostButton } from '../features/hosts/components/add-host-button';
import { LoginCard } from '../features/login/components/login-card';
import { CostByDay } from '../features/usage/components/cost-by-day';
import { SpendSummary } from '../features/usage/components/spend-summary';
import { useOverview } from '../shared/get-overview';
import { QueryView } from '../shared/query-view';

export function OverviewPage() {
  const query = useOverview();
  return (
    <Page
      title="Overview"
      description="Costs are estimates at API prices, not a bill. Days are UTC."
      actions={<AddHostButton />}
    >
      <QueryView query={query} what="the overview">
        {(overview) => (
          <>
            <LoginCard />
            {overview.has_canonical_auth && overview.totals.hosts === 0 && (
              <Notice tone="info">Next, add a host and run its install command there.</Notice>
            )}
            <SpendSummary overview={overview} />
            <CostByDay />
          </>
        )}
      </QueryView>
    </Page>
  );
}
