import { Notice } from '@codex-fleet/ui';
import { pluralize } from '../../../shared/format';
import { moneyFormatFor } from '../../../shared/money';
import { useOverview } from '../../../shared/queries';

export function GuessedCostNotice() {
  const overview = useOverview().data;
  if (!overview) return null;
  const { guessed, tokens, pricing } = overview;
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
