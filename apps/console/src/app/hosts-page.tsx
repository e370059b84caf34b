import { Page } from '@codex-fleet/ui';
import { AddHostButton } from '../features/hosts/components/add-host-button';
import { HostList } from '../features/hosts/components/host-list';
import { useOverview } from '../shared/get-overview';
import { QueryView } from '../shared/query-view';

export function HostsPage() {
  const query = useOverview();
  return (
    <Page title="Hosts" description="The machines that run Codex with the fleet's login." actions={<AddHostButton />}>
      <QueryView query={query} what="hosts">
        {({ pricing }) => <HostList currency={pricing.currency} />}
      </QueryView>
    </Page>
  );
}
