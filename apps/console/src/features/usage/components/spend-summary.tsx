import type { OverviewResponse, UsageTotals } from '@codex-fleet/contracts';
import { Card, Columns, Muted } from '@codex-fleet/ui';
import { formatCount, formatDay, formatMoney } from '../../../shared/format';
import styles from './spend-summary.module.css';

const COUNTS = [
  ['Input tokens', 'input'],
  ['Cached tokens', 'cached'],
  ['Output tokens', 'output'],
  ['of which reasoning', 'reasoning'],
] as const;

function Period({ title, totals, currency }: { title: string; totals: UsageTotals; currency: string }) {
  return (
    <Card title={title}>
      <p className={styles.cost}>{formatMoney(totals.cost, currency)}</p>
      <dl className={styles.counts}>
        {COUNTS.map(([label, kind]) => (
          <div key={kind}>
            <dt>{label}</dt>
            <dd>{formatCount(totals[kind])}</dd>
          </div>
        ))}
      </dl>
      {totals.unpriced_events > 0 && (
        <Muted>Responses left out for lack of a price: {formatCount(totals.unpriced_events)}</Muted>
      )}
    </Card>
  );
}

export function SpendSummary({ overview }: { overview: OverviewResponse }) {
  const { currency } = overview.pricing;
  return (
    <Columns>
      <Period title="Today" totals={overview.tokens_day} currency={currency} />
      <Period
        title={`Week since ${formatDay(overview.tokens_week_since)}`}
        totals={overview.tokens_week}
        currency={currency}
      />
      <Period title="This month" totals={overview.tokens_month} currency={currency} />
    </Columns>
  );
}
