import type { UsageTotals } from '@codex-fleet/contracts';

export type MoneyFormat = (amount: number) => string;

/** The fewest decimals, from two to `most`, that show each of these amounts in full. */
export function decimalsNeeded(amounts: number[], most: number): number {
  const decimalsOf = (amount: number) => amount.toFixed(most).replace(/^.*\.|0+$/g, '').length;
  return Math.max(2, ...amounts.map(decimalsOf));
}

/** An amount that is too small for these decimals is shown as "<$0.01", and never as zero. */
function moneyFormat(currency: string, decimals: number): MoneyFormat {
  const money = new Intl.NumberFormat(undefined, {
    style: 'currency',
    currency,
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });
  const smallest = 10 ** -decimals;
  return (amount) => (amount > 0 && amount < smallest / 2 ? `<${money.format(smallest)}` : money.format(amount));
}

/** One format for amounts that are read together. A short run costs less than a cent, so small ones get four decimals. */
export function moneyFormatFor(amounts: number[], currency: string): MoneyFormat {
  const areSmall = amounts.every((amount) => amount < 1) && decimalsNeeded(amounts, 6) > 2;
  return moneyFormat(currency, areSmall ? 4 : 2);
}

/** For a chart's axis and tooltip. The ticks under a low bar fall between whole cents. */
export const chartMoneyFormat = (tallest: number, currency: string): MoneyFormat =>
  moneyFormat(currency, tallest < 1 ? 4 : 2);

export const formatMoney = (amount: number, currency: string): string => moneyFormatFor([amount], currency)(amount);

/** Usage that has no price at all was not free. */
export const formatCost = (
  { cost, events, unpriced_events }: Pick<UsageTotals, 'cost' | 'events' | 'unpriced_events'>,
  money: MoneyFormat,
): string => (events > 0 && unpriced_events === events ? 'No price' : money(cost));
