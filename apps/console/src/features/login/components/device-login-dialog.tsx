import type { DeviceLoginResponse } from '@codex-fleet/contracts';
import { Button, CopyField, Dialog, DialogActions, ErrorNotice, Muted, Notice } from '@codex-fleet/ui';
import { WHEN_HOSTS_FOLLOW } from '../../../shared/service';
import { useCancelDeviceLogin, useDeviceLogin } from '../api';

function DeviceCodeHelp() {
  return (
    <Notice tone="info">
      Device codes must first be turned on in ChatGPT's security settings, or by your workspace's admin. If you cannot
      do that, upload an auth.json or a personal access token, or run <code>cdx login</code> on a trusted host.
    </Notice>
  );
}

export function DeviceLoginDialog({ started, onClose }: { started: DeviceLoginResponse; onClose: () => void }) {
  const { data: signIn, error } = useDeviceLogin(started);
  const cancel = useCancelDeviceLogin();
  const isPending = signIn.status === 'pending';
  const close = () => {
    if (isPending) cancel.mutate();
    onClose();
  };

  return (
    <Dialog
      title="Sign in to ChatGPT"
      description="The server signs in itself, so there is no file to copy."
      onClose={close}
    >
      {isPending && (
        <>
          <p>
            Open{' '}
            <a href={signIn.verification_url} target="_blank" rel="noreferrer">
              {signIn.verification_url}
            </a>{' '}
            and enter this code:
          </p>
          <CopyField label="Code" text={signIn.user_code} />
          <Muted>
            Waiting for you to approve it. The code works for 15 minutes, and replaces any login that the fleet has.
          </Muted>
        </>
      )}
      {signIn.status === 'signed_in' && (
        <Notice tone="good">Signed in. Hosts get the login {WHEN_HOSTS_FOLLOW}.</Notice>
      )}
      {!isPending && signIn.status !== 'signed_in' && (
        <Notice tone="danger">The fleet was not signed in: {signIn.error ?? 'cancelled'}.</Notice>
      )}
      {signIn.status !== 'signed_in' && <DeviceCodeHelp />}
      <ErrorNotice error={error} />
      <DialogActions>
        <Button variant={isPending ? 'secondary' : 'primary'} onClick={close}>
          {isPending ? 'Cancel' : 'Done'}
        </Button>
      </DialogActions>
    </Dialog>
  );
}
