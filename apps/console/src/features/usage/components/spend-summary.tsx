import { allTokensOf, type OverviewResponse, type UsageTotals } from '@codex-fleet/contracts';
import { Card, Columns, Facts, Figure } from '@codex-fleet/ui';
import { formatCount, formatDay } from '../../../shared/format';
import { type MoneyFormat, moneyFormatFor } from '../../../shared/money';

function Period({
  title,
  totals,
  money,
  note,
}: {
  title: string;
  totals: UsageTotals;
  money: MoneyFormat;
  note?: string;
}) {
  return (
    <Card title={title}>
      <Figure note={note}>{money(totals.cost)}</Figure>
      <Facts
        of={{
          'All tokens': formatCount(allTokensOf(totals)),
          'New input': formatCount(totals.input),
          'Cached input': formatCount(totals.cached),
          Output: formatCount(totals.output),
          'Reasoning, within output': formatCount(totals.reasoning),
          'Responses with no price': totals.unpriced_events > 0 && formatCount(totals.unpriced_events),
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
  if (plan_type === 'plus') return `Your Plus plan costs ${price(plus_cost)}`;
  if (plan_type === 'pro') return `Your Pro plan costs ${price(pro_cost)}`;
  return `Plus costs ${price(plus_cost)}, Pro ${price(pro_cost)}`;
}

export function SpendSummary({ overview }: { overview: OverviewResponse }) {
  const { tokens_day, tokens_week, tokens_month, pricing } = overview;
  const money = moneyFormatFor([tokens_day.cost, tokens_week.cost, tokens_month.cost], pricing.currency);
  return (
    <Columns>
      <Period title="Today" totals={tokens_day} money={money} />
      <Period title={`Week since ${formatDay(overview.tokens_week_since)}`} totals={tokens_week} money={money} />
      <Period title="This month" totals={tokens_month} money={money} note={planNote(overview)} />
    </Columns>
  );
}
