import { Page, QueryView, Split, Stack } from '@codex-fleet/ui';
import { useOverview } from '../../../shared/queries';
import { WHEN_HOSTS_FOLLOW } from '../../../shared/service';
import { AddressesCard } from './addresses-card';
import { AlertsCard } from './alerts-card';
import { CodexVersionCard } from './codex-version-card';
import { HostPolicyCard } from './host-policy-card';
import { QuotaPolicyCard } from './quota-policy-card';
import { ServerCard } from './server-card';

export function SettingsPage() {
  return (
    <Page title="Settings" description={`Hosts follow a change ${WHEN_HOSTS_FOLLOW}.`}>
      <QueryView query={useOverview()} what="the settings">
        {(overview) => (
          <Split>
            <Stack>
              <QuotaPolicyCard {...overview} />
              <CodexVersionCard {...overview} />
              <ServerCard {...overview} />
            </Stack>
            <Stack>
              <AddressesCard />
              <HostPolicyCard {...overview} />
              <AlertsCard />
            </Stack>
          </Split>
        )}
      </QueryView>
    </Page>
  );
}
