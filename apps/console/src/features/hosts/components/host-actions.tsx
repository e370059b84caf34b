import type { ListedHost } from '@codex-fleet/contracts';
import { Button, ButtonGroup, CodeBlock, ConfirmDialog, Dialog, DialogActions, Menu, MenuItem } from '@codex-fleet/ui';
import { useState } from 'react';
import { useNavigate } from 'react-router';
import { LinkButton } from '../../../shared/links';
import { isOnline } from '../../../shared/service';
import { useChangeHost, useRemoveHost, useRevealLogin } from '../api';
import { RegisterHostDialog } from './register-host-dialog';
import { RenameDialog } from './rename-dialog';

interface DialogProps {
  host: ListedHost;
  onClose: () => void;
}

function RemoveDialog({ host, onClose }: DialogProps) {
  const remove = useRemoveHost(host.id);
  const navigate = useNavigate();
  const confirm = () => remove.mutate(undefined, { onSuccess: () => void navigate('/hosts') });
  return (
    <ConfirmDialog
      title={`Remove ${host.fqdn}?`}
      action="Remove host"
      progress={remove}
      onConfirm={confirm}
      onClose={onClose}
    >
      Its key stops working at once, and its memories and settings are deleted. It deletes its copy of the login{' '}
      {isOnline(host) ? 'within seconds' : host.service ? 'when it is back' : 'when cdx next runs there'}. What it has
      spent stays in the totals.
    </ConfirmDialog>
  );
}

function ResetStatusDialog({ host, onClose }: DialogProps) {
  const clear = useChangeHost(host.id, 'clear');
  return (
    <ConfirmDialog
      title={`Reset the login status of ${host.fqdn}?`}
      action="Reset status"
      progress={clear}
      onConfirm={() => clear.mutate({}, { onSuccess: onClose })}
      onClose={onClose}
    >
      The server forgets which login it gave this host, and lists it as "No login yet" until it next syncs. The fleet's
      login and the host's own copy do not change.
    </ConfirmDialog>
  );
}

function RevealDialog({ host, onClose }: DialogProps) {
  const reveal = useRevealLogin(host.id);
  if (!reveal.data)
    return (
      <ConfirmDialog
        harmless
        title="Show the login?"
        action="Show it"
        progress={reveal}
        onConfirm={() => reveal.mutate()}
        onClose={onClose}
      >
        This puts the auth.json that the host gets on your screen, tokens and all. The audit log records it.
      </ConfirmDialog>
    );
  return (
    <Dialog wide title={`auth.json for ${host.fqdn}`} onClose={onClose}>
      <CodeBlock
        label="auth.json"
        text={reveal.data.auth ? JSON.stringify(reveal.data.auth, null, 2) : 'The fleet has no login.'}
      />
      <DialogActions>
        <Button onClick={onClose}>Close</Button>
      </DialogActions>
    </Dialog>
  );
}

export function HostActions({ host }: { host: ListedHost }) {
  const [dialog, setDialog] = useState<'rename' | 'key' | 'reveal' | 'reset' | 'remove'>();
  const props = { host, onClose: () => setDialog(undefined) };
  return (
    <ButtonGroup>
      <LinkButton to={`/config?host_id=${host.id}`}>Preview its config</LinkButton>
      <LinkButton to={`/memories?host_id=${host.id}`}>See its memories</LinkButton>
      <Menu label="More actions">
        <MenuItem onClick={() => setDialog('rename')}>Rename…</MenuItem>
        <MenuItem onClick={() => setDialog('key')}>Replace its key and reinstall…</MenuItem>
        <MenuItem onClick={() => setDialog('reveal')}>Show its login…</MenuItem>
        <MenuItem onClick={() => setDialog('reset')}>Reset its login status…</MenuItem>
        <MenuItem danger onClick={() => setDialog('remove')}>
          Remove…
        </MenuItem>
      </Menu>
      {dialog === 'rename' && <RenameDialog {...props} />}
      {dialog === 'key' && <RegisterHostDialog existing={host} onClose={props.onClose} />}
      {dialog === 'reveal' && <RevealDialog {...props} />}
      {dialog === 'reset' && <ResetStatusDialog {...props} />}
      {dialog === 'remove' && <RemoveDialog {...props} />}
    </ButtonGroup>
  );
}
