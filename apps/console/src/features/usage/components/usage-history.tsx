import { allTokensOf, type BreakdownRow } from '@codex-fleet/contracts';
import {
  BUTTON_LOOK,
  Card,
  Muted,
  type Option,
  QueryView,
  SearchField,
  SelectField,
  Split,
  Table,
  type TableColumn,
  Toolbar,
} from '@codex-fleet/ui';
import { Download } from 'lucide-react';
import { DAY_MS, formatCount, utcDay } from '../../../shared/format';
import { HostName } from '../../../shared/links';
import { formatCost, moneyFormatFor } from '../../../shared/money';
import { withParams } from '../../../shared/queries';
import { useNow } from '../../../shared/use-now';
import { useUrlState } from '../../../shared/use-url-state';
import { useBreakdown, useSeries } from '../api';
import { UsageChart } from './usage-chart';

const ROWS_SHOWN = 15;
const RANGES: Option[] = [
  ['7', 'Last 7 days'],
  ['30', 'Last 30 days'],
  ['90', 'Last 90 days'],
  ['365', 'Last 365 days'],
  ['custom', 'Other days…'],
];
const MEASURES: Option[] = [
  ['costs', 'Cost'],
  ['tokens', 'Tokens'],
];
const GROUPINGS: Option[] = [
  ['kind', 'By kind of token'],
  ['model', 'By model'],
  ['host', 'By host'],
];

/** A date field also reports the years 0002, 0020 and 0202 on the way to 2026. */
const isTyped = (day: string): boolean => /^2\d{3}-/.test(day);

function Breakdown({ by, range }: { by: 'host' | 'model'; range: { from: string; to: string } }) {
  const query = useBreakdown({ by, ...range });
  // The server orders equal costs, as of models with no price, by a total that leaves out cached input.
  const ranked = query.data?.rows.toSorted((a, b) => b.cost - a.cost || allTokensOf(b) - allTokensOf(a)) ?? [];
  const shown = ranked.slice(0, ROWS_SHOWN);
  const money = moneyFormatFor(
    shown.map(({ cost }) => cost),
    query.data?.currency ?? 'USD',
  );
  const columns: TableColumn<BreakdownRow>[] = [
    {
      header: by === 'host' ? 'Host' : 'Model',
      cell: ({ name }) =>
        by === 'host' && name ? <HostName name={name} /> : (name ?? 'No model named (price guessed)'),
    },
    { header: 'Responses', kind: 'figure', optional: true, cell: ({ events }) => formatCount(events) },
    { header: 'Tokens', kind: 'figure', cell: (row) => formatCount(allTokensOf(row)) },
    {
      header: 'Cost',
      kind: 'figure',
      cell: (row) => formatCost(row, money),
    },
  ];
  const hidden = ranked.length - shown.length;
  return (
    <Card title={`By ${by}`} description={hidden > 0 && `The CSV has ${formatCount(hidden)} more.`}>
      <QueryView query={query} what="the totals">
        {({ rows }) =>
          rows.length === 0 ? (
            <Muted>No host reported usage in these days.</Muted>
          ) : (
            <Table label={`Usage by ${by}`} columns={columns} rows={shown} keyOf={({ name }) => name ?? ''} />
          )
        }
      </QueryView>
    </Card>
  );
}

export function UsageHistory() {
  const [{ days, from, to, measure, by }, change] = useUrlState({
    days: '30',
    from: '',
    to: '',
    measure: 'costs',
    by: 'kind',
  });
  const now = useNow(60_000);
  const range = {
    from: from || utcDay(now - (Math.max(1, Math.min(parseInt(days) || 30, 1000)) - 1) * DAY_MS),
    to: to || utcDay(now),
  };
  const query = useSeries({ by, ...range });
  const pickRange = (chosen: string) =>
    change(chosen === 'custom' ? { days: chosen, ...range } : { days: chosen, from: '', to: '' });
  const csv = (rows: string, label: string) => (
    <a {...BUTTON_LOOK} href={withParams('/admin/usage/export', { rows, ...range })} download>
      <Download /> {label}
    </a>
  );
  return (
    <>
      <Toolbar>
        <SelectField bare label="Range" options={RANGES} value={days} onValueChange={pickRange} />
        {days === 'custom' && (
          <>
            <SearchField
              type="date"
              label="First day"
              defaultValue={range.from}
              max={range.to}
              onValueChange={(day) => isTyped(day) && change({ from: day })}
            />
            <SearchField
              type="date"
              label="Last day"
              defaultValue={range.to}
              min={range.from}
              onValueChange={(day) => isTyped(day) && change({ to: day })}
            />
          </>
        )}
        <SelectField
          bare
          label="Measure"
          options={MEASURES}
          value={measure}
          onValueChange={(chosen) => change({ measure: chosen })}
        />
        <SelectField
          bare
          label="Split"
          options={GROUPINGS}
          value={by}
          onValueChange={(chosen) => change({ by: chosen })}
        />
        {csv('days', 'CSV by day')}
        {csv('entries', 'CSV by response')}
      </Toolbar>
      <Card title={measure === 'tokens' ? 'Tokens by UTC day' : 'Cost by UTC day'}>
        <UsageChart query={query} measure={measure === 'tokens' ? 'tokens' : 'costs'} />
      </Card>
      <Split>
        <Breakdown by="host" range={range} />
        <Breakdown by="model" range={range} />
      </Split>
    </>
  );
}
