import type { OverviewResponse } from '@codex-fleet/contracts';
import { Button, Card, ErrorNotice, Facts, Notice, TextField } from '@codex-fleet/ui';
import { SettingForm } from '../../../shared/setting-form';
import { RelativeTime } from '../../../shared/times';
import { useCheckVersions } from '../api';

export function CodexVersionCard({ client_version_lock, client_version_lock_warning, versions }: OverviewResponse) {
  const check = useCheckVersions();
  const release = check.data?.available_client;
  const action = (
    <Button busy={check.isPending} onClick={() => check.mutate({})}>
      Check for a release
    </Button>
  );
  return (
    <Card title="Codex version" actions={action}>
      <Facts
        of={{
          'Hosts are told to run': versions.client_version ?? 'The version that they have',
          [client_version_lock ? 'Pinned' : 'Last checked']: <RelativeTime time={versions.client_version_checked_at} />,
          'Newest on any host': versions.reported_client_version,
        }}
      />
      <ErrorNotice error={check.error} />
      {release && (
        <Notice tone={release.error ? 'warning' : 'good'}>
          {release.error ?? `The latest release is ${String(release.version)}`}.
        </Notice>
      )}
      <SettingForm
        saved={{ selection: client_version_lock ?? '' }}
        path="codex-version"
        bodyFor={({ selection }) => ({ selection: selection.trim() || 'latest' })}
        action="Save version"
      >
        {(field) => <TextField label="Pinned version" placeholder="Follow the latest" {...field('selection')} />}
      </SettingForm>
      {client_version_lock_warning && <Notice tone="warning">{client_version_lock_warning}</Notice>}
    </Card>
  );
}
