import { Page } from '@codex-fleet/ui';
import { TabbedViews } from '../../../shared/tabbed-views';
import { GuessedCostNotice } from './guessed-cost-notice';
import { Prices } from './prices';
import { UsageHistory } from './usage-history';
import { UsageReports } from './usage-reports';

export function UsagePage() {
  return (
    <Page title="Usage" description="Costs are estimates at API prices, not a bill. Token totals include cached input.">
      <GuessedCostNotice />
      <TabbedViews
        base="/usage"
        views={[
          ['', 'History', <UsageHistory />],
          ['reports', 'Reports', <UsageReports />],
          ['prices', 'Prices', <Prices />],
        ]}
      />
    </Page>
  );
}
