import type { AddedAddress, AddressUse } from '@codex-fleet/contracts';
import {
  Button,
  CopyField,
  Dialog,
  DialogActions,
  ErrorNotice,
  Form,
  Muted,
  Notice,
  type Option,
  SelectField,
  TextField,
} from '@codex-fleet/ui';
import { useState } from 'react';
import { pluralize } from '../../../shared/format';
import { useMoveHosts } from '../api';

export type MoveTarget = Pick<AddedAddress, 'url' | 'move_command'>;

interface MoveHostsDialogProps {
  /** With none, the admin types a URL. */
  target?: MoveTarget;
  inUse: AddressUse[];
  onClose: () => void;
}

export function MoveHostsDialog({ target, inUse, onClose }: MoveHostsDialogProps) {
  const [to, setTo] = useState(target?.url ?? '');
  const [from, setFrom] = useState('');
  const move = useMoveHosts();
  const sources = inUse
    .filter(({ url }) => url !== target?.url)
    .map(({ url, hosts }): Option => [url, `The ${pluralize(hosts, 'host')} at ${url}`]);
  const submit = () =>
    move.mutate({ to, from: from || undefined }, { onSuccess: ({ hosts }) => (hosts > 0 ? onClose() : undefined) });
  return (
    <Dialog
      title={target ? `Move hosts to ${target.url}` : 'Move hosts to a URL'}
      description="Each host takes the new address at its next sync, if it can reach the fleet there. One that is online syncs within seconds. Keep the old one answering until then."
      onClose={onClose}
    >
      <Form onSubmit={submit}>
        {!target && (
          <TextField
            label="New URL"
            hint="Such as a proxy in front of the server, or the machine that the server is moving to."
            type="url"
            placeholder="https://fleet.example.com"
            required
            value={to}
            onValueChange={setTo}
          />
        )}
        <SelectField
          label="Which hosts"
          options={[['', 'All hosts'], ...sources]}
          value={from}
          onValueChange={setFrom}
        />
        {target && (
          <>
            <Muted>If a host's old address no longer answers, run this on that host. It keeps its key.</Muted>
            <CopyField label="Move command" text={target.move_command} />
          </>
        )}
        {move.data?.hosts === 0 && <Notice tone="info">No host needs to move.</Notice>}
        <ErrorNotice error={move.error} />
        <DialogActions>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={move.isPending}>
            Move hosts
          </Button>
        </DialogActions>
      </Form>
    </Dialog>
  );
}
