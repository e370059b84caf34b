import { Card, Placeholder } from '@codex-fleet/ui';
import { lazy, Suspense } from 'react';
import { QueryView } from '../../../shared/query-view';
import { useCostHistory } from '../api/get-cost-history';

const DAYS = 30;

// Recharts is as large as all the rest of the console.
const CostChart = lazy(async () => ({ default: (await import('./cost-chart')).CostChart }));

export function CostByDay() {
  const query = useCostHistory(DAYS);
  const pricesDate =
    query.data?.pricing.source === 'built-in' &&
    new Date(query.data.pricing.fetched_at).toLocaleDateString(undefined, { dateStyle: 'medium', timeZone: 'UTC' });
  return (
    <Card
      title="Cost by day"
      description={`The last ${DAYS} days${pricesDate ? `, with built-in prices from ${pricesDate}` : ''}.`}
    >
      <QueryView query={query} what="the cost history">
        {(history) =>
          history.points.length === 0 ? (
            <Placeholder title="No usage yet">
              It appears here when a run of <code>cdx</code> ends.
            </Placeholder>
          ) : (
            <Suspense fallback={<Placeholder>Loading the chart…</Placeholder>}>
              <CostChart history={history} />
            </Suspense>
          )
        }
      </QueryView>
    </Card>
  );
}
