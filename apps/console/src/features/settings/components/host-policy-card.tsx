import type { OverviewResponse } from '@codex-fleet/contracts';
import { Card, TextField, type Warning } from '@codex-fleet/ui';
import { pluralize } from '../../../shared/format';
import { useLogin } from '../../../shared/queries';
import { SettingForm } from '../../../shared/setting-form';
import { SettingSwitch } from '../../../shared/setting-switch';

function removalWarning(days: number, savedDays: number): Warning | undefined {
  if (days === 0 || (savedDays > 0 && days >= savedDays)) return undefined;
  return {
    title: `Remove hosts after ${pluralize(days, 'idle day')}?`,
    text: 'Within minutes, the server removes the hosts that have already been idle that long, with their keys, settings and memories. You would have to add each one again.',
    action: 'Remove idle hosts',
  };
}

export function HostPolicyCard({ cdx_silent, inactivity_window_days }: OverviewResponse) {
  const refusesShared = useLogin().data?.refuse_shared ?? false;
  return (
    <Card title="Hosts">
      <SettingSwitch
        label="Access token only, for every host"
        hint="The server stops giving the refresh token to any host, even one with an older cdx."
        checked={refusesShared}
        path="login/policy"
        bodyFor={(refuse_shared) => ({ refuse_shared })}
      />
      <SettingSwitch
        label="Silent cdx"
        hint="cdx prints only errors, and no line with the cost after a run."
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
            hint="A host that is online is not idle. With 0, no host is removed."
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
