import type { ListedHost } from '@codex-fleet/contracts';
import { Button, Dialog, DialogActions } from '@codex-fleet/ui';
import { ErrorNotice } from '../../../shared/error-notice';
import { useRemoveHost } from '../api/remove-host';

export function RemoveHostDialog({ host, onClose }: { host: ListedHost; onClose: () => void }) {
  const remove = useRemoveHost();
  return (
    <Dialog
      title={`Remove ${host.fqdn}?`}
      description="Its key stops working at once, its memories are deleted, and cdx there deletes its copy of the login when it next runs. What it has spent stays in the totals."
      onClose={onClose}
    >
      <ErrorNotice error={remove.error} />
      <DialogActions>
        <Button onClick={onClose}>Cancel</Button>
        <Button variant="danger" busy={remove.isPending} onClick={() => remove.mutate(host.id, { onSuccess: onClose })}>
          Remove host
        </Button>
      </DialogActions>
    </Dialog>
  );
}
