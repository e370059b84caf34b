import { chartMoneyFormat, decimalsNeeded, moneyFormatFor } from './money';

it.each([
  [
    [1200.5, 0.2533, 0.004, 0],
    ['$1,200.50', '$0.25', '<$0.01', '$0.00'],
  ],
  [
    [0.4, 0.1],
    ['$0.40', '$0.10'],
  ],
  [
    [0.4, 0.0012, 0.000002],
    ['$0.4000', '$0.0012', '<$0.0001'],
  ],
])('shows the column %j as %j', (amounts, shown) => {
  expect(amounts.map(moneyFormatFor(amounts, 'USD'))).toEqual(shown);
});

it('keeps the ticks under a bar of one cent apart', () => {
  expect([0, 0.0025, 0.01].map(chartMoneyFormat(0.01, 'USD'))).toEqual(['$0.0000', '$0.0025', '$0.0100']);
});

it.each([
  [[], 2],
  [[10, 100], 2],
  [[1.5, 0.125], 3],
  [[1 / 3], 6],
])('needs for the prices %j %i decimals', (prices, decimals) => {
  expect(decimalsNeeded(prices, 6)).toBe(decimals);
});
