import type { OverviewResponse } from '@codex-fleet/contracts';
import { Card, Facts } from '@codex-fleet/ui';
import { SettingSwitch } from '../../../shared/setting-switch';

const KILL_SWITCH_WARNING = {
  when: true,
  title: 'Turn the API off?',
  text: 'No host can then start Codex through cdx, renew its token or report usage. A Codex that is running, or is started without cdx, goes on until its token expires. Nothing is deleted.',
  action: 'Turn the API off',
};

export function ServerCard({ versions, mtls }: OverviewResponse) {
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
          'Installation ID': versions.installation_id,
          'Your certificate': mtls.present && (mtls.subject ?? mtls.fingerprint),
          Reference: <a href="/docs">The API's routes</a>,
        }}
      />
    </Card>
  );
}
