import type { UsageSeriesResponse } from '@codex-fleet/contracts';
import { Placeholder, QueryView } from '@codex-fleet/ui';
import type { UseQueryResult } from '@tanstack/react-query';
import { Link } from 'react-router';
import { formatCompact, formatCount } from '../../../shared/format';
import { DailyBars } from '../../../shared/chart/lazy-charts';
import { chartMoneyFormat } from '../../../shared/money';

const KIND_NAMES = new Map([
  ['input', 'New input'],
  ['cached', 'Cached input'],
  ['output', 'Output'],
  ['', 'No model named'],
]);

export function UsageChart({
  query,
  measure,
}: {
  query: UseQueryResult<UsageSeriesResponse>;
  measure: 'costs' | 'tokens';
}) {
  return (
    <QueryView query={query} what="the usage">
      {({ days, series, currency }) => {
        if (series.every(({ tokens }) => tokens.every((count) => count === 0)))
          return (
            <Placeholder title="No usage in these days">
              It appears here within seconds, or from a host with no service when a run of <code>cdx</code> ends.
            </Placeholder>
          );
        if (series.every((each) => each[measure].every((amount) => amount === 0)))
          return (
            <Placeholder title="No cost in these days">
              The models that were used have no price. <Link to="/usage/prices">Set one</Link>
            </Placeholder>
          );
        const stacks = series.map((each, index) => ({
          name: each.name === null ? 'All others' : (KIND_NAMES.get(each.name) ?? each.name),
          colour: `var(--series-${each.name === null ? 'rest' : index + 1})`,
          values: each[measure],
        }));
        const dayCosts = days.map((_, day) => series.reduce((sum, { costs }) => sum + (costs[day] ?? 0), 0));
        const formats =
          measure === 'costs'
            ? { label: 'Cost by day', format: chartMoneyFormat(Math.max(...dayCosts), currency) }
            : { label: 'Tokens by day', format: formatCount, formatTick: formatCompact };
        return <DailyBars days={days} series={stacks} {...formats} />;
      }}
    </QueryView>
  );
}
