import type { ListedJoinKey } from '@codex-fleet/contracts';
import { Button, ConfirmDialog, Dialog, DialogActions, ErrorNotice, SwitchField } from '@codex-fleet/ui';
import { useState } from 'react';
import { pluralize } from '../../../shared/format';
import { useRevokeJoinKey } from '../api';

const ON_REMOVAL =
  'Their keys stop working at once, and their memories and settings are deleted. What they have spent stays in the totals.';

interface DialogProps {
  joinKey: ListedJoinKey;
  onClose: () => void;
}

function RevokeDialog({ joinKey: { id, name, hosts }, onClose }: DialogProps) {
  const [removesHosts, setRemovesHosts] = useState(false);
  const revoke = useRevokeJoinKey(id, removesHosts);
  return (
    <Dialog
      title={`Revoke ${name}?`}
      description="No machine can join with it any more. Those that have joined have keys of their own, which go on working."
      onClose={onClose}
    >
      {hosts > 0 && (
        <SwitchField
          label={`Also remove its ${pluralize(hosts, 'host')}`}
          hint={`Do this if the key has leaked. ${ON_REMOVAL}`}
          checked={removesHosts}
          onCheckedChange={setRemovesHosts}
        />
      )}
      <ErrorNotice error={revoke.error} />
      <DialogActions>
        <Button onClick={onClose}>Cancel</Button>
        <Button
          variant="danger"
          busy={revoke.isPending}
          onClick={() => revoke.mutate(undefined, { onSuccess: onClose })}
        >
          Revoke key
        </Button>
      </DialogActions>
    </Dialog>
  );
}

function RemoveHostsDialog({ joinKey: { id, name, hosts }, onClose }: DialogProps) {
  const remove = useRevokeJoinKey(id, true);
  return (
    <ConfirmDialog
      title={`Remove the ${pluralize(hosts, 'host')} of ${name}?`}
      action="Remove hosts"
      progress={remove}
      onConfirm={() => remove.mutate(undefined, { onSuccess: onClose })}
      onClose={onClose}
    >
      {ON_REMOVAL}
    </ConfirmDialog>
  );
}

export function RevokeJoinKeyButton({ joinKey }: { joinKey: ListedJoinKey }) {
  // Kept as it was, because the key changes under an open dialog.
  const [asked, setAsked] = useState<ListedJoinKey>();
  const onClose = () => setAsked(undefined);
  const isRevoked = joinKey.state === 'revoked';
  const label = isRevoked ? 'Remove hosts' : 'Revoke';
  return (
    <>
      {(!isRevoked || joinKey.hosts > 0) && (
        <Button aria-label={`${label}: ${joinKey.name}`} onClick={() => setAsked(joinKey)}>
          {label}…
        </Button>
      )}
      {asked?.state === 'revoked' && <RemoveHostsDialog joinKey={asked} onClose={onClose} />}
      {asked && asked.state !== 'revoked' && <RevokeDialog joinKey={asked} onClose={onClose} />}
    </>
  );
}
