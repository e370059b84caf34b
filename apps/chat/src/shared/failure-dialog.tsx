import { Button, Dialog, DialogActions } from '@codex-fleet/ui';

/** For an action in a menu, which has no place of its own to show an error. */
export function FailureDialog({ error, onClose }: { error: Error; onClose: () => void }) {
  return (
    <Dialog title="That did not work" description={error.message} onClose={onClose}>
      <DialogActions>
        <Button onClick={onClose}>Close</Button>
      </DialogActions>
    </Dialog>
  );
}
