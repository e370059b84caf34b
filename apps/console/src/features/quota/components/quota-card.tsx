import { dailyAllowance, type OverviewResponse, type WindowForecast } from '@codex-fleet/contracts';
import { Card, Meter, Muted, Placeholder } from '@codex-fleet/ui';
import type { ReactNode } from 'react';
import { formatDateTime } from '../../../shared/format';
import { RelativeTime } from '../../../shared/times';
import { useNow } from '../../../shared/use-now';
import { OtherLimits } from './other-limits';

function describeForecast({ used_percent, projected_percent, runs_out_at }: WindowForecast, limit: number): string {
  if (used_percent >= 100) return 'Used up.';
  if (runs_out_at) return `At this pace it runs out on ${formatDateTime(Date.parse(runs_out_at))}.`;
  if (projected_percent === null) return 'It is too early for a forecast.';
  return projected_percent >= limit
    ? `At this pace it reaches ${projected_percent}%, past the fleet's limit of ${limit}%.`
    : `At this pace it reaches ${projected_percent}%, so it will last.`;
}

function WindowMeter({ window, limit }: { window: WindowForecast; limit: number }) {
  const { name, used_percent: used, resets_at, limit_seconds, projected_percent } = window;
  const now = useNow(60_000);
  const elapsed = resets_at
    ? Math.round(Math.max(0, Math.min(100, 100 - (Date.parse(resets_at) - now) / limit_seconds / 10)))
    : 0;
  const tone =
    used >= Math.min(limit, 95) ? 'danger' : (projected_percent ?? 0) >= limit || used >= 80 ? 'warning' : 'info';
  return (
    <Meter
      label={name}
      percent={used}
      tone={tone}
      mark={{ percent: elapsed, title: `${elapsed}% of the time has passed` }}
    >
      {resets_at ? (
        <Muted>
          {describeForecast(window, limit)} Resets <RelativeTime time={resets_at} />, and {elapsed}% of the time has
          passed.
        </Muted>
      ) : (
        <Muted>It has reset since the last reading.</Muted>
      )}
    </Meter>
  );
}

export function QuotaCard({ overview, actions }: { overview: OverviewResponse; actions?: ReactNode }) {
  const { windows, error, status, fetched_at } = overview.chatgpt_usage;
  const { quota_limit_percent: limit } = overview;
  const today = dailyAllowance(overview.chatgpt_usage, overview.quota_week_partition);
  const age = status === 'ok' && (
    <Muted>
      Updated <RelativeTime time={fetched_at} />
    </Muted>
  );
  return (
    <Card title="Quota" actions={actions ?? age}>
      {status !== 'ok' && <Placeholder title="The quota is not known">{error}.</Placeholder>}
      {status === 'ok' && windows.length === 0 && <Muted>This plan has no hourly or weekly limit.</Muted>}
      {windows.map((window) => (
        <WindowMeter key={window.name} window={window} limit={limit} />
      ))}
      {today && (
        <Meter label="Today's allowance" percent={today.percent} tone={today.percent >= limit ? 'danger' : 'info'}>
          <Muted>The fleet may use {today.allowance}% of the week's quota on each UTC day.</Muted>
        </Meter>
      )}
      <OtherLimits overview={overview} />
      {actions && age}
    </Card>
  );
}
