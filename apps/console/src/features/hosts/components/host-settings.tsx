import type { ListedHost } from '@codex-fleet/contracts';
import { Card, Notice, TextField } from '@codex-fleet/ui';
import { pluralize } from '../../../shared/format';
import { EffortField, ModelField } from '../../../shared/model-fields';
import { SettingForm } from '../../../shared/setting-form';
import { SettingSwitch } from '../../../shared/setting-switch';
import { AccessButton, AccessMenu } from './access-controls';

const TEMPORARY_MINUTES = 120;
const WHOLE_LOGIN_WARNING = {
  when: false,
  title: 'Give this host the whole login?',
  text: 'It gets the refresh token too. A refresh or a logout there can then end the login for every host. Switching back later does not take that token away.',
  action: 'Give the whole login',
};

export function HostAccess({ host }: { host: ListedHost }) {
  const path = (setting: string) => `hosts/${host.id}/${setting}`;
  return (
    <Card title="Access">
      {host.join_key_id === null ? (
        <SettingSwitch
          label="Access token only"
          hint="The server keeps the refresh token, so this host cannot end the login. When this is off, the host gets the whole login."
          checked={host.credential_mode === 'brokered'}
          path={path('credential-mode')}
          bodyFor={(on) => ({ mode: on ? 'brokered' : 'shared' })}
          warning={WHOLE_LOGIN_WARNING}
        />
      ) : (
        <Notice tone="neutral">
          This host came with a join key. It gets the access token only, and cannot change the fleet's login or
          documents. To trust it with more, replace its key and reinstall.
        </Notice>
      )}
      <SettingSwitch
        label="Time-limited"
        hint="This host may use the login only while you allow it, and keeps no copy. Using it extends the time. When this is off, the host is trusted."
        checked={!host.secure}
        path={path('secure')}
        bodyFor={(on) => ({ secure: !on })}
      />
      {!host.secure && (
        <AccessButton host={host} subject={host.fqdn}>
          <AccessMenu host={host} />
        </AccessButton>
      )}
      <SettingSwitch
        label="Exempt from the quota limit (VIP)"
        hint="At the limit, cdx warns this host and still starts Codex."
        checked={host.vip}
        path={path('vip')}
        bodyFor={(vip) => ({ vip })}
      />
      <SettingSwitch
        label="Allow any address"
        hint="Turn this on for a laptop. When it is off, the host's key works from one IP address only."
        checked={host.allow_roaming_ips}
        path={path('roaming')}
        bodyFor={(allow) => ({ allow })}
      />
      <SettingSwitch
        label="IPv4 only"
        hint="cdx on this host connects over IPv4. After a change, the server accepts the next address that the host uses."
        checked={host.force_ipv4}
        path={path('ipv4')}
        bodyFor={(force) => ({ force })}
      />
      <SettingSwitch
        label="Temporary"
        hint={`The server removes this host once it has been idle for ${pluralize(host.idle_limit_minutes ?? TEMPORARY_MINUTES, 'minute')}. It is not idle while it is online.`}
        checked={host.idle_limit_minutes !== null}
        path={path('idle-limit')}
        bodyFor={(on) => ({ minutes: on ? TEMPORARY_MINUTES : null })}
      />
      {/* Only to be turned off: a host that trusts the fleet's authority needs no such thing. */}
      {host.skips_tls_checks && (
        <SettingSwitch
          label="Skip the certificate check"
          hint="As on the PHP server. Anyone on its network can read this host's key and the login. Turn this off once the host trusts the server's certificate."
          checked
          path={path('tls-checks')}
          bodyFor={(skip) => ({ skip })}
        />
      )}
    </Card>
  );
}

export function HostOverrides({ host }: { host: ListedHost }) {
  const model = {
    model_override: host.model_override ?? '',
    reasoning_effort_override: host.reasoning_effort_override ?? '',
  };
  return (
    <Card title="Model and Codex version" description="What you set here replaces the fleet's setting on this host.">
      <SettingForm saved={model} path={`hosts/${host.id}/model`} action="Save model">
        {(field) => (
          <>
            <ModelField label="Model" unset="Same as the fleet" {...field('model_override')} />
            <EffortField
              label="Reasoning effort"
              unset="Same as the fleet"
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
        {(field) => <TextField label="Pinned Codex version" placeholder="Same as the fleet" {...field('selection')} />}
      </SettingForm>
      {host.client_version_override_warning && <Notice tone="warning">{host.client_version_override_warning}</Notice>}
    </Card>
  );
}
