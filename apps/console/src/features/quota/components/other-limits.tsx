import { amountSpent, creditsLeft, type ModelLimit, nameOfWindow, type OverviewResponse } from '@codex-fleet/contracts';
import { Facts, Meter, Muted, type Tone } from '@codex-fleet/ui';
import { RelativeTime } from '../../../shared/times';

const toneOf = (percent: number, limit: number): Tone =>
  percent >= Math.min(limit, 95) ? 'danger' : percent >= 80 ? 'warning' : 'info';

function Resets({ time }: { time: string | null }) {
  return (
    time && (
      <>
        Resets <RelativeTime time={time} />.
      </>
    )
  );
}

function ModelMeters({ own, limit }: { own: ModelLimit; limit: number }) {
  const meters = [own.primary_window, own.secondary_window].flatMap(({ used_percent, limit_seconds, reset_at }) =>
    used_percent === null || limit_seconds === null ? (
      []
    ) : (
      <Meter
        key={limit_seconds}
        label={`${own.model}, ${nameOfWindow(limit_seconds)}`}
        percent={used_percent}
        tone={toneOf(used_percent, limit)}
      >
        <Muted>
          This model has its own allowance.{' '}
          <Resets time={reset_at && new Date(Number(reset_at) * 1000).toISOString()} />
        </Muted>
      </Meter>
    ),
  );
  if (meters.length > 0) return meters;
  return <Facts of={{ [own.model]: `Its own allowance is ${own.limit_reached ? 'used up' : 'not used up'}.` }} />;
}

/** What an account may have beside the plan's windows: a monthly spend limit, models' own allowances and credits. */
export function OtherLimits({ overview }: { overview: OverviewResponse }) {
  const { chatgpt_usage: quota, quota_limit_percent: limit, quota_use_credits, quota_hard_fail } = overview;
  const { spend_limit: month, model_limits = [] } = quota;
  const [credits, spent] = [creditsLeft(quota), month && amountSpent(month)];
  const use =
    quota_use_credits || !quota_hard_fail
      ? 'Hosts use them once the plan is used up.'
      : 'The quota policy does not let hosts use them.';
  return (
    <>
      {month && (
        <Meter label="Monthly spend limit" percent={month.used_percent} tone={toneOf(month.used_percent, limit)}>
          <Muted>
            {spent && `${spent} spent.`} <Resets time={month.resets_at} />
          </Muted>
        </Meter>
      )}
      {model_limits.map((own) => (
        <ModelMeters key={own.model} own={own} limit={limit} />
      ))}
      {credits && <Facts of={{ 'Bought credits': `${credits.charAt(0).toUpperCase()}${credits.slice(1)}. ${use}` }} />}
    </>
  );
}
