import type { ListedPrice, PricesResponse } from '@codex-fleet/contracts';
import {
  Button,
  ErrorNotice,
  Muted,
  Notice,
  Pagination,
  Placeholder,
  QueryView,
  Table,
  type TableColumn,
  Toolbar,
} from '@codex-fleet/ui';
import { Plus } from 'lucide-react';
import { useState } from 'react';
import { formatDay } from '../../../shared/format';
import { decimalsNeeded } from '../../../shared/money';
import { useOverview } from '../../../shared/queries';
import { SearchBox } from '../../../shared/search-box';
import { RelativeTime } from '../../../shared/times';
import { pagesOf, useUrlState } from '../../../shared/use-url-state';
import { usePrices, useReadPriceFeed } from '../api';
import { PriceDialog, RATES } from './price-dialog';

const PER_PAGE = 50;
const SOURCES = {
  admin: 'Set by an admin',
  feed: 'From the price feed',
  environment: "From the server's variables",
  'built-in': 'Built in',
};

function rateColumn([name, header]: (typeof RATES)[number], prices: ListedPrice[]): TableColumn<ListedPrice> {
  const decimals = decimalsNeeded(
    prices.map((price) => price[name]),
    6,
  );
  return {
    header,
    kind: 'figure',
    optional: name.startsWith('cache') || undefined,
    cell: (price) =>
      price[name].toLocaleString(undefined, { minimumFractionDigits: decimals, maximumFractionDigits: decimals }),
  };
}

const columnsFor = (prices: ListedPrice[], edit: (price: ListedPrice) => void): TableColumn<ListedPrice>[] => [
  { header: 'Model', cell: ({ model }) => model },
  {
    header: 'Source',
    optional: true,
    cell: ({ source, since }) => <Muted>{`${SOURCES[source]}, ${formatDay(since)}`}</Muted>,
  },
  ...RATES.map((rate) => rateColumn(rate, prices)),
  {
    header: 'Edit',
    kind: 'actions',
    cell: (price) => (
      <Button variant="quiet" aria-label={`Edit the price of ${price.model}`} onClick={() => edit(price)}>
        Edit
      </Button>
    ),
  },
];

function Feed({ feed }: Pick<PricesResponse, 'feed'>) {
  const read = useReadPriceFeed();
  const action = (
    <Button busy={read.isPending} onClick={() => read.mutate({})}>
      Update prices now
    </Button>
  );
  return (
    <>
      <Notice tone={feed.error ? 'warning' : 'neutral'} action={action}>
        {feed.error && `${feed.error}. `}Last update from the price feed: <RelativeTime time={feed.fetched_at} />.
      </Notice>
      <ErrorNotice error={read.error} />
    </>
  );
}

export function Prices() {
  const [{ q, page }, change] = useUrlState({ q: '', page: '1' });
  const overview = useOverview().data;
  const [editing, setEditing] = useState<Partial<ListedPrice>>();
  const pages = pagesOf(page, change);
  return (
    <QueryView query={usePrices()} what="the prices">
      {({ prices, currency, feed }) => {
        const found = prices.filter(({ model }) => model.includes(q.trim().toLowerCase()));
        const shown = found.slice((pages.page - 1) * PER_PAGE, pages.page * PER_PAGE);
        return (
          <>
            {overview?.unpriced_models.map((model) => (
              <Notice
                key={model}
                tone="warning"
                action={
                  <Button onClick={() => setEditing({ model: model ?? overview.pricing.model })}>Set its price</Button>
                }
              >
                <strong>{model ?? 'Usage that names no model'}</strong> has no price, so costs leave it out.
              </Notice>
            ))}
            {feed.configured && <Feed feed={feed} />}
            <Toolbar>
              <SearchBox label="Search models" value={q} onSearch={(text) => change({ q: text })} />
              <Button onClick={() => setEditing({})}>
                <Plus /> Add a price
              </Button>
              <Muted>In {currency} for a million tokens.</Muted>
            </Toolbar>
            {found.length === 0 ? (
              <Placeholder>No model matches.</Placeholder>
            ) : (
              <Table label="Prices" columns={columnsFor(shown, setEditing)} rows={shown} keyOf={({ model }) => model} />
            )}
            <Pagination {...pages} perPage={PER_PAGE} total={found.length} />
            {editing && <PriceDialog price={editing} currency={currency} onClose={() => setEditing(undefined)} />}
          </>
        );
      }}
    </QueryView>
  );
}
