import type { RegisterHostResponse } from '@codex-fleet/contracts';
import { Button, CopyField, Dialog, DialogActions, Muted, Notice } from '@codex-fleet/ui';
import { useHost } from '../../../shared/queries';
import { Countdown } from '../../../shared/times';

export function InstallCommandDialog({
  registered,
  onClose,
}: {
  registered: RegisterHostResponse;
  onClose: () => void;
}) {
  const { host, installer, warning } = registered;
  const isInstalled = (useHost(host.id, { refetchInterval: 2000 }).data?.host.api_calls ?? 0) > host.api_calls;
  return (
    <Dialog
      title={`Install cdx on ${host.fqdn}`}
      description="Run this command on that machine, as the user who will use Codex. It needs no root."
      onClose={onClose}
    >
      {warning && <Notice tone="danger">{warning}</Notice>}
      <CopyField label="Install command" text={installer.command} />
      {isInstalled ? (
        <Notice tone="good">
          The host is ready. Type <code>cdx</code> there in place of <code>codex</code>.
        </Notice>
      ) : (
        <Countdown until={installer.expires_at}>
          {(left) =>
            left ? (
              <Muted>
                The command works once, and is valid for {left}. It installs Codex and Node if the host lacks them.
              </Muted>
            ) : (
              <Notice tone="warning">This command has expired. Add the host again to get a new one.</Notice>
            )
          }
        </Countdown>
      )}
      {!isInstalled && installer.url.startsWith('https:') && (
        <Muted>
          If it cannot connect, check that a firewall lets that machine reach {new URL(installer.url).host}.
        </Muted>
      )}
      <DialogActions>
        <Button variant="primary" onClick={onClose}>
          Done
        </Button>
      </DialogActions>
    </Dialog>
  );
}
