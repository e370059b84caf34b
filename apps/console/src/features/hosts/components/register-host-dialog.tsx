import { Button, Dialog, DialogActions, Form, Notice, TextField } from '@codex-fleet/ui';
import { useState } from 'react';
import { ErrorNotice } from '../../../shared/error-notice';
import { useHosts } from '../api/list-hosts';
import { useRegisterHost } from '../api/register-host';
import { InstallCommandDialog } from './install-command-dialog';

/** Adds a host, or gives `existingName` a new key. To the server they are one request. */
export function RegisterHostDialog({ existingName, onClose }: { existingName?: string; onClose: () => void }) {
  const [name, setName] = useState(existingName ?? '');
  const register = useRegisterHost();
  const hosts = useHosts().data?.hosts ?? [];
  if (register.data) return <InstallCommandDialog registered={register.data} onClose={onClose} />;

  const replacesKey = hosts.some(({ fqdn }) => fqdn.toLowerCase() === name.trim().toLowerCase());
  return (
    <Dialog title={existingName ? `Give ${existingName} a new key` : 'Add a host'} onClose={onClose}>
      <Form onSubmit={() => register.mutate({ fqdn: name })}>
        {!existingName && (
          <TextField
            label="Host name"
            hint="What you will know the machine by. It need not be in DNS."
            placeholder="build-1.example.com"
            required
            pattern=".*\S.*"
            maxLength={255}
            value={name}
            onValueChange={setName}
          />
        )}
        {replacesKey && !register.isPending && (
          <Notice tone="warning">
            This host is already enrolled. Its key stops working at once, and so does its <code>cdx</code>, until you
            run the new install command there.
          </Notice>
        )}
        <ErrorNotice error={register.error} />
        <DialogActions>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={register.isPending}>
            {replacesKey && !register.isPending ? 'Replace key' : 'Get install command'}
          </Button>
        </DialogActions>
      </Form>
    </Dialog>
  );
}
