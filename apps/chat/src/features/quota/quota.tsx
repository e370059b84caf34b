import { nameOfWindow } from '@codex-fleet/contracts';
import { Meter } from '@codex-fleet/ui';
import { useQuery } from '@tanstack/react-query';
import { gateway } from '../../shared/gateway';

/** By length, because a plan may have only a weekly window. */
const nameOf = (minutes: number | null): string => (minutes === null ? 'Quota' : nameOfWindow(minutes * 60));

const resetOf = (seconds: number): string =>
  new Date(seconds * 1000).toLocaleString(undefined, { weekday: 'short', hour: 'numeric', minute: '2-digit' });

/** Shows nothing for a login that has no quota, such as an API key. */
export function Quota() {
  const { data } = useQuery({
    queryKey: ['quota'],
    queryFn: () => gateway.account.rateLimits(),
    refetchInterval: 60_000,
  });
  return [data?.rate_limits.primary, data?.rate_limits.secondary].map(
    (window, index) =>
      window && (
        <Meter
          key={index}
          label={`${nameOf(window.window_duration_mins)}${window.resets_at ? `, until ${resetOf(window.resets_at)}` : ''}`}
          percent={window.used_percent}
          tone={window.used_percent >= 90 ? 'warning' : 'info'}
        />
      ),
  );
}
