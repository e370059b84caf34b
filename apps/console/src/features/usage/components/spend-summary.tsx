import type { OverviewResponse, UsageTotals } from '@codex-fleet/contracts';
import { Card, Columns, Facts, Figure, Notice } from '@codex-fleet/ui';
import { pluralize, formatCount, formatDay, formatMoney } from '../../../shared/format';

function Period({
  title,
  totals,
  currency,
  note,
}: {
  title: string;
  totals: UsageTotals;
  currency: string;
  note?: string;
}) {
  return (
    <Card title={title}>
      <Figure note={note}>{formatMoney(totals.cost, currency)}</Figure>
      <Facts
        of={{
          'Input tokens': formatCount(totals.input),
          'Cached tokens': formatCount(totals.cached),
          'Output tokens': formatCount(totals.output),
          'of which reasoning': formatCount(totals.reasoning),
          'Unpriced responses': totals.unpriced_events > 0 && formatCount(totals.unpriced_events),
        }}
      />
    </Card>
  );
}

function planNote({
  chatgpt_usage: { plan_type },
  subscription_plans: { plus_cost, pro_cost, currency },
}: OverviewResponse): string {
  const price = (amount: number) =>
    amount.toLocaleString(undefined, { style: 'currency', currency, trailingZeroDisplay: 'stripIfInteger' });
  if (plan_type === 'plus') return `Plus costs ${price(plus_cost)}`;
  if (plan_type === 'pro') return `Pro costs ${price(pro_cost)}`;
  return `Plus costs ${price(plus_cost)}, Pro ${price(pro_cost)}`;
}

function GuessedCostNotice({ overview: { guessed, tokens, pricing } }: { overview: OverviewResponse }) {
  const { cost, events } = guessed.all_time;
  if (cost === 0) return null;
  return (
    <Notice tone={guessed.last_30_days.cost > 0 ? 'warning' : 'info'}>
      {formatMoney(cost, pricing.currency)} of {formatMoney(tokens.cost, pricing.currency)} in all is a guess:{' '}
      {pluralize(events, 'response')} named no model, and cost what {pricing.model} does. Run cdx sync twice on a host
      to update its cdx and correct what it has sent. What an older wrapper has sent stays a guess.
    </Notice>
  );
}

export function SpendSummary({ overview }: { overview: OverviewResponse }) {
  const { currency } = overview.pricing;
  return (
    <>
      <GuessedCostNotice overview={overview} />
      <Columns>
        <Period title="Today" totals={overview.tokens_day} currency={currency} />
        <Period
          title={`Week since ${formatDay(overview.tokens_week_since)}`}
          totals={overview.tokens_week}
          currency={currency}
        />
        <Period title="This month" totals={overview.tokens_month} currency={currency} note={planNote(overview)} />
      </Columns>
    </>
  );
}
