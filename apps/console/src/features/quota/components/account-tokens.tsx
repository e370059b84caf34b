import type { AccountResponse } from '@codex-fleet/contracts';
import { Card, Placeholder, QueryView } from '@codex-fleet/ui';
import { DAY_MS, formatCompact, formatCount, utcDay } from '../../../shared/format';
import { DailyBars } from '../../../shared/chart/lazy-charts';
import { useAccount } from '../api';

const MOST_DAYS = 90;

/** ChatGPT leaves out the days on which nothing was used. */
function Chart({ buckets }: { buckets: AccountResponse['daily_tokens'] }) {
  const tokens = new Map(buckets.map((bucket) => [bucket.date, bucket.tokens]));
  const times = buckets.map(({ date }) => Date.parse(date));
  const last = Math.max(...times);
  const length = Math.min(MOST_DAYS, (last - Math.min(...times)) / DAY_MS + 1);
  const days = Array.from({ length }, (_, index) => utcDay(last - (length - 1 - index) * DAY_MS));
  const series = [{ name: 'Tokens', colour: 'var(--series-1)', values: days.map((day) => tokens.get(day) ?? 0) }];
  return (
    <DailyBars
      label="The account's tokens by day"
      days={days}
      series={series}
      format={formatCount}
      formatTick={formatCompact}
    />
  );
}

export function AccountTokens() {
  const query = useAccount();
  const { lifetime_tokens: lifetime, peak_daily_tokens: peak } = query.data ?? {};
  const totals =
    lifetime && peak ? ` ${formatCompact(lifetime)} in all, and ${formatCompact(peak)} on the busiest day.` : '';
  return (
    <Card
      title="The account's tokens by day"
      description={`These are ChatGPT's own counts, which include use outside the fleet.${totals}`}
    >
      <QueryView query={query} what="the account">
        {({ daily_tokens }) =>
          daily_tokens.length === 0 ? (
            <Placeholder>ChatGPT has counted none.</Placeholder>
          ) : (
            <Chart buckets={daily_tokens} />
          )
        }
      </QueryView>
    </Card>
  );
}
