import type { RegisterHostResponse } from '@codex-fleet/contracts';
import { Button, CopyField, Dialog, DialogActions, Muted, Notice } from '@codex-fleet/ui';

const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])$/;

export function InstallCommandDialog({
  registered,
  onClose,
}: {
  registered: RegisterHostResponse;
  onClose: () => void;
}) {
  const { host, installer } = registered;
  const expiry = new Date(installer.expires_at).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  return (
    <Dialog
      title={`Install cdx on ${host.fqdn}`}
      description="Run this there, as the user who will use Codex. It needs no root."
      onClose={onClose}
    >
      <CopyField label="Install command" text={installer.command} />
      <Muted>
        It works once, until {expiry}. It fetches Codex, and Node, if the host lacks them. Afterwards, type{' '}
        <code>cdx</code> in place of <code>codex</code>.
      </Muted>
      {LOOPBACK.test(new URL(installer.url).hostname) && (
        <Notice tone="info">
          This address works only on the server's own machine. For others, set <code>PUBLIC_BASE_URL</code> to one that
          they can reach.
        </Notice>
      )}
      <DialogActions>
        <Button variant="primary" onClick={onClose}>
          Done
        </Button>
      </DialogActions>
    </Dialog>
  );
}
