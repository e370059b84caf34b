import type { OverviewResponse, WindowForecast } from '@codex-fleet/contracts';
import { Card, Meter, Muted, Placeholder } from '@codex-fleet/ui';
import type { ReactNode } from 'react';
import { formatMoment } from '../../../shared/format';
import { RelativeTime } from '../../../shared/times';
import { useNow } from '../../../shared/use-now';

function outlookOf({ used_percent, projected_percent, runs_out_at }: WindowForecast): string {
  if (used_percent >= 100) return 'Used up.';
  if (runs_out_at) return `At this pace it runs out on ${formatMoment(Date.parse(runs_out_at))}.`;
  return projected_percent === null ? 'Too early for a forecast.' : `It will last: heading for ${projected_percent}%.`;
}

function WindowMeter({ window, limit }: { window: WindowForecast; limit: number }) {
  const { name, used_percent: used, resets_at, limit_seconds, runs_out_at } = window;
  const now = useNow(60_000);
  const elapsed = resets_at
    ? Math.round(Math.max(0, Math.min(100, 100 - (Date.parse(resets_at) - now) / limit_seconds / 10)))
    : 0;
  const tone = used >= Math.min(limit, 95) ? 'danger' : runs_out_at || used >= 80 ? 'warning' : 'info';
  return (
    <Meter
      label={name}
      percent={used}
      tone={tone}
      mark={{ percent: elapsed, title: `${elapsed}% of the time has passed` }}
    >
      {resets_at ? (
        <Muted>
          {outlookOf(window)} Resets <RelativeTime time={resets_at} />, with {elapsed}% of the time gone.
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
  const age = status === 'ok' && (
    <Muted>
      Read <RelativeTime time={fetched_at} />
    </Muted>
  );
  return (
    <Card title="Quota" actions={actions ?? age}>
      {windows.length === 0 && <Placeholder title="The quota is not known">{error}.</Placeholder>}
      {windows.map((window) => (
        <WindowMeter key={window.name} window={window} limit={limit} />
      ))}
      {actions && age}
    </Card>
  );
}
