import { Button, Dialog, DialogActions, ErrorNotice, Form, Notice, SwitchField, TextField } from '@codex-fleet/ui';
import { useState } from 'react';
import { useHosts } from '../../../shared/queries';
import { useRegisterHost } from '../api';
import { InstallCommandDialog } from './install-command-dialog';

/** Adds a host, or gives `existingName` a new key. To the server they are one request. */
export function RegisterHostDialog({ existingName, onClose }: { existingName?: string; onClose: () => void }) {
  const [name, setName] = useState(existingName ?? '');
  const register = useRegisterHost();
  const [isTimeLimited, setTimeLimited] = useState(false);
  const [isChecking, setChecking] = useState(false);
  const search = useHosts(
    { q: name.trim(), per_page: 200 },
    { enabled: !existingName && !register.data, refetchInterval: false },
  );
  if (register.data) return <InstallCommandDialog registered={register.data} onClose={onClose} />;

  const isAmong = (found: typeof search.data) =>
    found?.hosts.some(({ fqdn }) => fqdn.toLowerCase() === name.trim().toLowerCase());
  const replacesKey = existingName !== undefined || isAmong(search.data);
  const submit = async () => {
    if (replacesKey) {
      register.mutate({ fqdn: name });
      return;
    }
    setChecking(true);
    // Until the server has said that the name is free, a quick Enter could replace a key unawares.
    const { data, isSuccess } = await search.refetch({ cancelRefetch: false });
    setChecking(false);
    if (isSuccess && !isAmong(data)) register.mutate({ fqdn: name, ...(isTimeLimited && { secure: false }) });
  };
  return (
    <Dialog title={existingName ? `Give ${existingName} a new key` : 'Add a host'} onClose={onClose}>
      <Form onSubmit={() => void submit()}>
        {!existingName && (
          <TextField
            label="Host name"
            hint="The console shows the machine under this name. It need not be in DNS."
            placeholder="build-1.example.com"
            required
            pattern=".*\S.*"
            maxLength={255}
            value={name}
            onValueChange={setName}
          />
        )}
        {!replacesKey && (
          <SwitchField
            label="Time-limited"
            hint="Turn this on for a machine that other people can use. It may use the login only while you allow it, and keeps no copy."
            checked={isTimeLimited}
            onCheckedChange={setTimeLimited}
          />
        )}
        {replacesKey && !register.isPending && (
          <Notice tone="warning">
            This host is already in the fleet. Its key stops working at once, and so does its <code>cdx</code>, until
            you run the new install command there.
          </Notice>
        )}
        <ErrorNotice error={register.error ?? search.error} />
        <DialogActions>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={register.isPending || isChecking}>
            {replacesKey && !register.isPending ? 'Replace key' : 'Get install command'}
          </Button>
        </DialogActions>
      </Form>
    </Dialog>
  );
}
