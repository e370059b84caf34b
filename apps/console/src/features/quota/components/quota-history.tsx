import type { OverviewResponse } from '@codex-fleet/contracts';
import { Card, Muted, Placeholder, QueryView, SelectField } from '@codex-fleet/ui';
import { Fragment } from 'react';
import { DAY_MS, quotaFor } from '../../../shared/format';
import { PercentHistory } from '../../../shared/chart/lazy-charts';
import { useUrlState } from '../../../shared/use-url-state';
import { useQuotaHistory } from '../api';
import { windowHistory } from '../window-history';

const RANGES = [
  ['1', 'Last 24 hours'],
  ['7', 'Last 7 days'],
  ['30', 'Last 30 days'],
  ['180', 'Last 180 days'],
] as const;

export function QuotaHistory({ overview: { chatgpt_usage, quota_limit_percent } }: { overview: OverviewResponse }) {
  const [{ days }, change] = useUrlState({ days: '7' });
  const query = useQuotaHistory(days);
  const now = query.dataUpdatedAt || Date.parse(chatgpt_usage.fetched_at);
  return (
    <Card
      title="History"
      description="Times are in your zone."
      actions={
        <SelectField<string>
          bare
          label="Range"
          options={RANGES}
          value={days}
          onValueChange={(chosen) => change({ days: chosen })}
        />
      }
    >
      <QueryView query={query} what="the history">
        {(history) =>
          history.points.length === 0 ? (
            <Placeholder>There is no reading in this range.</Placeholder>
          ) : (
            chatgpt_usage.windows.map(({ name, limit_seconds }) => (
              <Fragment key={name}>
                <Muted>{name}</Muted>
                <PercentHistory
                  label={`History of ${quotaFor(name)}`}
                  {...windowHistory(history, limit_seconds * 1000 > DAY_MS ? 'secondary' : 'primary', now)}
                  limit={quota_limit_percent}
                  range={[Date.parse(history.since), now]}
                />
              </Fragment>
            ))
          )
        }
      </QueryView>
    </Card>
  );
}
