import { Bar, BarChart, CartesianGrid, Tooltip, XAxis, YAxis } from 'recharts';
import { formatDay } from '../format';
import { AXIS, FRAME, GRID, Legend, TOOLTIP } from './chart-parts';

interface DailyBarsProps {
  label: string;
  /** UTC days. */
  days: string[];
  series: { name: string; colour: string; values: number[] }[];
  format: (value: number) => string;
  formatTick?: (value: number) => string;
}

export function DailyBars({ label, days, series, format, formatTick = format }: DailyBarsProps) {
  // Series go by their place, because Recharts reads a name as a path.
  const rows = days.map((day, index) => ({
    day,
    ...Object.fromEntries(series.map(({ values }, at) => [`s${at}`, values[index]])),
  }));
  const headingOf = (day: string) => {
    const total = series.reduce((sum, { values }) => sum + (values[days.indexOf(day)] ?? 0), 0);
    return `${formatDay(day)} (UTC)${series.length > 1 ? `: ${format(total)} in all` : ''}`;
  };
  return (
    <>
      <BarChart {...FRAME} data={rows} aria-label={label}>
        <CartesianGrid {...GRID} />
        <XAxis {...AXIS} dataKey="day" tickFormatter={formatDay} minTickGap={32} />
        <YAxis {...AXIS} tickFormatter={(value: number) => formatTick(value)} width="auto" />
        <Tooltip
          {...TOOLTIP}
          cursor={{ fill: 'var(--surface-sunken)' }}
          formatter={(value) => format(Number(value))}
          labelFormatter={(day) => typeof day === 'string' && headingOf(day)}
        />
        {series.map(({ name, colour }, at) => (
          <Bar
            key={at}
            dataKey={`s${at}`}
            name={name}
            fill={colour}
            stackId="day"
            maxBarSize={28}
            isAnimationActive={false}
          />
        ))}
      </BarChart>
      {series.length > 1 && <Legend items={series} />}
    </>
  );
}
