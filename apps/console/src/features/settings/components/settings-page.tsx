import type { OverviewResponse } from '@codex-fleet/contracts';
import {
  Button,
  Card,
  ErrorNotice,
  Facts,
  Notice,
  type Option,
  Page,
  QueryView,
  SelectField,
  Split,
  Stack,
  TextField,
  type Warning,
} from '@codex-fleet/ui';
import { pluralize } from '../../../shared/format';
import { useLogin, useOverview } from '../../../shared/queries';
import { SettingForm } from '../../../shared/setting-form';
import { SettingSwitch } from '../../../shared/setting-switch';
import { RelativeTime } from '../../../shared/times';
import { useCheckVersions } from '../api';
import { AlertsCard } from './alerts-card';

const AT_THE_LIMIT: Option[] = [
  ['true', 'Stop Codex'],
  ['false', 'Only warn'],
];
const PARTITIONS: Option[] = [
  ['0', 'None'],
  ['5', 'A fifth of the week'],
  ['7', 'A seventh of the week'],
];
const KILL_SWITCH_WARNING = {
  when: true,
  title: 'Turn the API off?',
  text: 'No host can then start Codex through cdx, renew its token or report usage. A Codex that is running goes on until its token expires. Nothing is deleted.',
  action: 'Turn the API off',
};

function removalWarning(days: number, savedDays: number): Warning | undefined {
  if (days === 0 || (savedDays > 0 && days >= savedDays)) return undefined;
  return {
    title: `Remove hosts after ${pluralize(days, 'idle day')}?`,
    text: 'Those that are already past it go within minutes, with their keys, settings and memories. Each would have to be enrolled again.',
    action: 'Remove idle hosts',
  };
}

function QuotaPolicyCard({
  quota_hard_fail,
  quota_limit_percent,
  quota_week_partition,
  quota_use_credits,
}: OverviewResponse) {
  const saved = {
    hard_fail: String(quota_hard_fail),
    limit_percent: String(quota_limit_percent),
    week_partition: String(quota_week_partition),
  };
  return (
    <Card title="Quota policy" description="What cdx does as the quota runs out. A VIP host is only ever warned.">
      <SettingForm
        saved={saved}
        path="quota-mode"
        bodyFor={(fields) => ({ ...fields, use_credits: quota_use_credits })}
        action="Save quota policy"
      >
        {(field) => (
          <>
            <TextField
              label="Limit, in percent"
              type="number"
              min={50}
              max={100}
              required
              {...field('limit_percent')}
            />
            <SelectField label="At the limit" options={AT_THE_LIMIT} {...field('hard_fail')} />
            <SelectField label="Daily allowance" options={PARTITIONS} {...field('week_partition')} />
          </>
        )}
      </SettingForm>
      <SettingSwitch
        label="Go on with bought credits"
        hint="Once the plan is used up, hosts are warned and credits pay. Below 100%, the limit still stops them."
        checked={quota_use_credits}
        path="quota-mode"
        bodyFor={(use_credits) => ({ hard_fail: quota_hard_fail, use_credits })}
      />
    </Card>
  );
}

function CodexVersionCard({ client_version_lock, client_version_lock_warning, versions }: OverviewResponse) {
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
          'Hosts are told to run': versions.client_version ?? 'What they have',
          [client_version_lock ? 'Pinned' : 'Last checked']: <RelativeTime time={versions.client_version_checked_at} />,
          'Highest on any host': versions.reported_client_version,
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

function HostPolicyCard({ cdx_silent, inactivity_window_days }: OverviewResponse) {
  const refusesShared = useLogin().data?.refuse_shared ?? false;
  return (
    <Card title="Hosts">
      <SettingSwitch
        label="Refuse shared hosts"
        hint="Every host is brokered at its next call, older wrappers too."
        checked={refusesShared}
        path="login/policy"
        bodyFor={(refuse_shared) => ({ refuse_shared })}
      />
      <SettingSwitch
        label="Silent cdx"
        hint="It prints only errors, and no summary."
        checked={cdx_silent}
        path="cdx-silent"
        bodyFor={(silent) => ({ silent })}
      />
      <SettingForm
        saved={{ inactivity_days: String(inactivity_window_days) }}
        path="prune-policy"
        action="Save idle days"
        warningFor={({ inactivity_days }) => removalWarning(Number(inactivity_days), inactivity_window_days)}
      >
        {(field) => (
          <TextField
            label="Idle days before removal"
            hint="0 is never."
            type="number"
            min={0}
            max={60}
            required
            {...field('inactivity_days')}
          />
        )}
      </SettingForm>
    </Card>
  );
}

function ServerCard({ versions, mtls }: OverviewResponse) {
  return (
    <Card title="Server">
      <SettingSwitch
        label="Kill switch"
        hint="Turns the whole API off, for hosts and admins."
        checked={false}
        path="api/state"
        bodyFor={(disabled) => ({ disabled })}
        warning={KILL_SWITCH_WARNING}
      />
      <Facts
        of={{
          Version: versions.wrapper_version,
          Installation: versions.installation_id,
          'Your certificate': mtls.present && (mtls.subject ?? mtls.fingerprint),
          Reference: <a href="/docs">The API's routes</a>,
        }}
      />
    </Card>
  );
}

export function SettingsPage() {
  return (
    <Page title="Settings" description="Hosts follow a change at their next run.">
      <QueryView query={useOverview()} what="the settings">
        {(overview) => (
          <Split>
            <Stack>
              <QuotaPolicyCard {...overview} />
              <CodexVersionCard {...overview} />
              <ServerCard {...overview} />
            </Stack>
            <Stack>
              <HostPolicyCard {...overview} />
              <AlertsCard />
            </Stack>
          </Split>
        )}
      </QueryView>
    </Page>
  );
}
