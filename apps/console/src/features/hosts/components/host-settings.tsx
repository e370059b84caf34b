import type { ListedHost } from '@codex-fleet/contracts';
import { Card, Notice, TextField, Toolbar } from '@codex-fleet/ui';
import { EffortField, ModelField } from '../../../shared/model-fields';
import { SettingForm } from '../../../shared/setting-form';
import { SettingSwitch } from '../../../shared/setting-switch';
import { AccessButton, AccessMenu } from './access-controls';

const WHOLE_LOGIN_WARNING = {
  when: false,
  title: 'Give this host the refresh token?',
  text: 'A refresh or a logout there can then end the login for every host. Brokering it again does not take the token back.',
  action: 'Share the login',
};

export function HostAccess({ host }: { host: ListedHost }) {
  const path = (setting: string) => `hosts/${host.id}/${setting}`;
  return (
    <Card title="Access">
      <SettingSwitch
        label="Brokered"
        hint="Gets an access token, and never the refresh token."
        checked={host.credential_mode === 'brokered'}
        path={path('credential-mode')}
        bodyFor={(on) => ({ mode: on ? 'brokered' : 'shared' })}
        warning={WHOLE_LOGIN_WARNING}
      />
      <SettingSwitch
        label="Insecure"
        hint="Keeps no login between runs, and works only while its window is open."
        checked={!host.secure}
        path={path('secure')}
        bodyFor={(on) => ({ secure: !on })}
      />
      {!host.secure && (
        <Toolbar>
          <AccessButton host={host} />
          <AccessMenu host={host} />
        </Toolbar>
      )}
      <SettingSwitch
        label="VIP"
        hint="Is warned at the quota limit, and never stopped."
        checked={host.vip}
        path={path('vip')}
        bodyFor={(vip) => ({ vip })}
      />
      <SettingSwitch
        label="Roaming"
        hint="Its key works from any address, as a laptop needs."
        checked={host.allow_roaming_ips}
        path={path('roaming')}
        bodyFor={(allow) => ({ allow })}
      />
      <SettingSwitch
        label="IPv4 only"
        hint="A change also frees its key for the next address that uses it."
        checked={host.force_ipv4}
        path={path('ipv4')}
        bodyFor={(force) => ({ force })}
      />
    </Card>
  );
}

export function HostOverrides({ host }: { host: ListedHost }) {
  const model = {
    model_override: host.model_override ?? '',
    reasoning_effort_override: host.reasoning_effort_override ?? '',
  };
  return (
    <Card title="Overrides" description="These win over the fleet's, on this host.">
      <SettingForm saved={model} path={`hosts/${host.id}/model`} action="Save model">
        {(field) => (
          <>
            <ModelField label="Model" unset="As the fleet" {...field('model_override')} />
            <EffortField
              label="Reasoning effort"
              unset="As the fleet"
              model={field('model_override').value}
              {...field('reasoning_effort_override')}
            />
          </>
        )}
      </SettingForm>
      <SettingForm
        saved={{ selection: host.client_version_override ?? '' }}
        path={`hosts/${host.id}/codex-version`}
        bodyFor={({ selection }) => ({ selection: selection.trim() || 'global' })}
        action="Save version"
      >
        {(field) => <TextField label="Pinned Codex version" placeholder="As the fleet" {...field('selection')} />}
      </SettingForm>
      {host.client_version_override_warning && <Notice tone="warning">{host.client_version_override_warning}</Notice>}
    </Card>
  );
}
