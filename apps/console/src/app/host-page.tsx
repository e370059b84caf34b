import { Card, List, Page, QueryView, Split, Stack } from '@codex-fleet/ui';
import { useParams } from 'react-router';
import { EphemeralUsage } from '../features/hosts/components/ephemeral-hosts';
import { HostActions } from '../features/hosts/components/host-actions';
import { HostFacts, HostUsers } from '../features/hosts/components/host-facts';
import { HostService } from '../features/hosts/components/host-service';
import { HostAccess, HostOverrides } from '../features/hosts/components/host-settings';
import { OldWrapperCard } from '../features/hosts/components/old-wrapper';
import { LogTable } from '../features/log/components/log-table';
import { RecentUsage } from '../features/usage/components/recent-usage';
import { LinkButton } from '../shared/links';
import { useHost } from '../shared/queries';
import { RefusalItem } from '../shared/refusal';
import { WATCHING_PRESENCE } from '../shared/service';

export function HostPage() {
  const { id = '' } = useParams();
  const query = useHost(id, WATCHING_PRESENCE);
  const host = query.data?.host;
  return (
    <Page
      key={id}
      title={host?.fqdn ?? 'Host'}
      actions={host ? <HostActions host={host} /> : <LinkButton to="/hosts">All hosts</LinkButton>}
    >
      <QueryView query={query} what="the host">
        {({ host: shown }) => (
          <>
            {shown.refused && (
              <Card title="Needs attention">
                <List>
                  <RefusalItem host={shown} refusal={shown.refused} />
                </List>
              </Card>
            )}
            <Split>
              <Stack>
                <HostFacts host={shown} />
                <HostService host={shown} />
                {shown.ephemeral ? <EphemeralUsage host={shown} /> : <RecentUsage hostId={shown.id} />}
                <HostUsers host={shown} />
              </Stack>
              <Stack>
                {shown.keeps_old_wrapper && <OldWrapperCard host={shown} />}

                <HostAccess host={shown} />
                <HostOverrides host={shown} />
              </Stack>
            </Split>
            <Card
              title="Recent events"
              actions={<LinkButton to={`/log?host_id=${shown.id}`}>See all its events</LinkButton>}
            >
              <LogTable filter={{ host_id: shown.id }} pageSize={10} />
            </Card>
          </>
        )}
      </QueryView>
    </Page>
  );
}
