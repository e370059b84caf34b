import { type CreateJoinKeyResponse, JOIN_KEY_VARIABLE } from '@codex-fleet/contracts';
import { Button, CopyField, Dialog, DialogActions, Muted, Notice } from '@codex-fleet/ui';

export function JoinCommandDialog({ created, onClose }: { created: CreateJoinKeyResponse; onClose: () => void }) {
  const { join_key, command, command_without_key, warning } = created;
  return (
    <Dialog
      tall
      title={`Join with ${join_key.name}`}
      description={`Run this command on each machine, as the user who will use Codex.${join_key.ephemeral ? '' : ' It also sets up a background service.'}`}
      onClose={onClose}
    >
      {warning && <Notice tone="danger">{warning}</Notice>}
      <CopyField label="Join command" text={command} />
      <Notice tone="warning">
        Copy it now, because the key is not shown again. Anyone who has it can use the fleet's login.
      </Notice>
      <Muted>
        In CI, store the key as the secret <code>{JOIN_KEY_VARIABLE}</code>:
      </Muted>
      <CopyField label="Join key" text={join_key.key} />
      <Muted>Then run this where that variable is set:</Muted>
      <CopyField label="Command without the key" text={command_without_key} />
      <DialogActions>
        <Button variant="primary" onClick={onClose}>
          Done
        </Button>
      </DialogActions>
    </Dialog>
  );
}
