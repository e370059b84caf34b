import { Area, AreaChart, CartesianGrid, ReferenceLine, Tooltip, XAxis, YAxis } from 'recharts';
import { DAY_MS, formatDateTime } from '../format';
import { AXIS, FRAME, GRID, Legend, TOOLTIP } from './chart-parts';

/** More lines than this would hide the curve, which shows the resets well enough by then. */
const MOST_RESET_LINES = 40;
const [USED, LIMIT, RESET] = ['var(--series-1)', 'var(--danger)', 'var(--series-rest)'];

interface PercentHistoryProps {
  label: string;
  points: { at: number; percent: number }[];
  resets: number[];
  limit: number;
  range: [from: number, to: number];
}

/** The viewer's midnights, or whole hours. Recharts would otherwise label the readings, and repeat a day. */
function ticksIn([from, to]: PercentHistoryProps['range'], byDay: boolean): number[] {
  const at = new Date(from);
  at.setHours(byDay ? 0 : at.getHours(), 0, 0, 0);
  const next = () => (byDay ? at.setDate(at.getDate() + 1) : at.setTime(at.getTime() + DAY_MS / 24));
  const ticks = [];
  while (next() <= to) ticks.push(at.getTime());
  return ticks;
}

export function PercentHistory({ label, points, resets, limit, range }: PercentHistoryProps) {
  const byDay = range[1] - range[0] > 2 * DAY_MS;
  const tick: Intl.DateTimeFormatOptions = byDay ? { month: 'short', day: 'numeric' } : { timeStyle: 'short' };
  const shownResets = resets.length <= MOST_RESET_LINES ? resets : [];
  const legend = [
    { name: 'Used', colour: USED },
    { name: `Limit of ${limit}%`, colour: LIMIT },
    ...(shownResets.length > 0 ? [{ name: 'Reset', colour: RESET }] : []),
  ];
  return (
    <>
      <AreaChart {...FRAME} height={200} data={points} aria-label={label}>
        <CartesianGrid {...GRID} />
        <XAxis
          {...AXIS}
          dataKey="at"
          type="number"
          scale="time"
          domain={range}
          ticks={ticksIn(range, byDay)}
          minTickGap={56}
          tickFormatter={(at: number) => new Date(at).toLocaleString(undefined, tick)}
        />
        <YAxis {...AXIS} domain={[0, 100]} unit="%" width={44} />
        <Tooltip
          {...TOOLTIP}
          formatter={(value) => `${String(value)}%`}
          labelFormatter={(at) => formatDateTime(Number(at))}
        />
        {shownResets.map((at) => (
          <ReferenceLine key={at} x={at} stroke={RESET} strokeDasharray="2 3" />
        ))}
        <ReferenceLine y={limit} stroke={LIMIT} strokeDasharray="5 4" />
        <Area
          dataKey="percent"
          name="Used"
          stroke={USED}
          fill={USED}
          fillOpacity={0.12}
          dot={points.length < 3}
          isAnimationActive={false}
        />
      </AreaChart>
      <Legend items={legend} />
    </>
  );
}
