import { allTokensOf, type OverviewResponse, type UsageTotals } from '@codex-fleet/contracts';
import { Card, Columns, Facts, Figure, Notice } from '@codex-fleet/ui';
import { formatCount, formatDay, pluralize } from '../../../shared/format';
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
  if (plan_type === 'plus') return `Plus costs ${price(plus_cost)}`;
  if (plan_type === 'pro') return `Pro costs ${price(pro_cost)}`;
  return `Plus costs ${price(plus_cost)}, Pro ${price(pro_cost)}`;
}

function GuessedCostNotice({ overview: { guessed, tokens, pricing } }: { overview: OverviewResponse }) {
  const { cost, events } = guessed.all_time;
  if (cost === 0) return null;
  const money = moneyFormatFor([cost, tokens.cost], pricing.currency);
  return (
    <Notice tone={guessed.last_30_days.cost > 0 ? 'warning' : 'info'}>
      {money(cost)} of {money(tokens.cost)} in all is a guess: {pluralize(events, 'response')} named no model, so the
      server used the price of {pricing.model}. To correct that, run <code>cdx sync</code> twice on each host that sent
      them. What the PHP server's <code>cdx</code> sent stays a guess.
    </Notice>
  );
}

export function SpendSummary({ overview }: { overview: OverviewResponse }) {
  const { tokens_day, tokens_week, tokens_month, pricing } = overview;
  const money = moneyFormatFor([tokens_day.cost, tokens_week.cost, tokens_month.cost], pricing.currency);
  return (
    <>
      <GuessedCostNotice overview={overview} />
      <Columns>
        <Period title="Today" totals={tokens_day} money={money} />
        <Period title={`Week since ${formatDay(overview.tokens_week_since)}`} totals={tokens_week} money={money} />
        <Period title="This month" totals={tokens_month} money={money} note={planNote(overview)} />
      </Columns>
    </>
  );
}
