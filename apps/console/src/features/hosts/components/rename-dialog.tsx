import type { HostRecord } from '@codex-fleet/contracts';
import { Button, Dialog, DialogActions, ErrorNotice, Form, TextField } from '@codex-fleet/ui';
import { useState } from 'react';
import { useChangeHost } from '../api';

export function RenameDialog({ host, onClose }: { host: HostRecord; onClose: () => void }) {
  const [fqdn, setFqdn] = useState(host.fqdn);
  const rename = useChangeHost(host.id, 'name');
  return (
    <Dialog title="Rename this host" onClose={onClose}>
      <Form onSubmit={() => rename.mutate({ fqdn }, { onSuccess: onClose })}>
        <TextField
          label="Host name"
          hint="It keeps its key, its settings and its usage. Nothing needs to be run there."
          required
          pattern=".*\S.*"
          maxLength={255}
          value={fqdn}
          onValueChange={setFqdn}
        />
        <ErrorNotice error={rename.error} />
        <DialogActions>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={rename.isPending}>
            Rename
          </Button>
        </DialogActions>
      </Form>
    </Dialog>
  );
}
