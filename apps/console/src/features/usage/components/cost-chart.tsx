import type { CostHistoryResponse } from '@codex-fleet/contracts';
import { Bar, BarChart, CartesianGrid, Legend, Tooltip, XAxis, YAxis } from 'recharts';
import { formatDay, formatMoney } from '../../../shared/format';
import styles from './cost-chart.module.css';

const DAY_MS = 86_400_000;
const SERIES = [
  { kind: 'input', name: 'Input', fill: 'var(--series-1)' },
  { kind: 'cached', name: 'Cached', fill: 'var(--series-2)' },
  { kind: 'output', name: 'Output', fill: 'var(--series-3)' },
] as const;
const AXIS = { axisLine: false, tickLine: false, tick: { fill: 'var(--text-muted)' } };

/** Every day of the range, so that a new fleet's first day is one bar and not the whole chart. */
function rowsOf({ points, days, until }: CostHistoryResponse) {
  const costs = new Map(points.map((point) => [point.date, point.costs]));
  return Array.from({ length: days }, (_, index) => {
    const date = new Date(Date.parse(until) - (days - 1 - index) * DAY_MS).toISOString().slice(0, 10);
    return { date, input: 0, cached: 0, output: 0, ...costs.get(date) };
  });
}

export function CostChart({ history }: { history: CostHistoryResponse }) {
  const money = (amount: unknown) => formatMoney(Number(amount), history.currency);
  return (
    <BarChart
      className={styles.chart}
      responsive
      width="100%"
      height={280}
      data={rowsOf(history)}
      aria-label="Cost by day"
    >
      <CartesianGrid vertical={false} stroke="var(--border)" />
      <XAxis {...AXIS} dataKey="date" tickFormatter={formatDay} minTickGap={32} />
      <YAxis {...AXIS} tickFormatter={money} width="auto" />
      <Tooltip
        cursor={{ fill: 'var(--surface-sunken)' }}
        contentStyle={{
          background: 'var(--surface)',
          borderColor: 'var(--border-strong)',
          borderRadius: 'var(--radius)',
        }}
        itemStyle={{ color: 'var(--text)', padding: 0 }}
        separator=": "
        formatter={money}
        labelFormatter={(date) => typeof date === 'string' && `${formatDay(date)} (UTC)`}
        isAnimationActive={false}
      />
      <Legend
        iconType="circle"
        iconSize={8}
        itemSorter={null}
        formatter={(name: string) => <span className={styles.legend}>{name}</span>}
      />
      {SERIES.map(({ kind, name, fill }) => (
        <Bar
          key={kind}
          dataKey={kind}
          name={name}
          fill={fill}
          stackId="cost"
          maxBarSize={28}
          isAnimationActive={false}
        />
      ))}
    </BarChart>
  );
}
