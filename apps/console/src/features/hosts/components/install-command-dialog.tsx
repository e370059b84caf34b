import type { RegisterHostResponse } from '@codex-fleet/contracts';
import { Button, CopyField, Dialog, DialogActions, Muted, Notice } from '@codex-fleet/ui';
import { useHost } from '../../../shared/queries';
import { isOnline } from '../../../shared/service';
import { Countdown } from '../../../shared/times';

export function InstallCommandDialog({
  registered,
  onClose,
}: {
  registered: RegisterHostResponse;
  onClose: () => void;
}) {
  const { host, installer, warning } = registered;
  const current = useHost(host.id, { refetchInterval: 2000 }).data?.host ?? host;
  const isInstalled = current.api_calls > host.api_calls;
  return (
    <Dialog
      title={`Install cdx on ${host.fqdn}`}
      description="Run this command on that machine, as the user who will use Codex. It needs no root, and also sets up a background service that keeps the host up to date."
      onClose={onClose}
    >
      {warning && <Notice tone="danger">{warning}</Notice>}
      <CopyField label="Install command" text={installer.command} />
      {isInstalled ? (
        <Notice tone="good">
          The host is ready.{' '}
          {isOnline(current) && current.secure ? (
            <>
              Its service is online, so <code>cdx</code>, plain <code>codex</code>, IDEs and the desktop app all work
              there.
            </>
          ) : (
            <>
              Type <code>cdx</code> there to start Codex.
            </>
          )}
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
