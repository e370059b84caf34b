import type { ListedHost } from '@codex-fleet/contracts';
import { Menu, MenuItem, Placeholder, Table, type TableColumn } from '@codex-fleet/ui';
import { useState } from 'react';
import { ErrorNotice } from '../../../shared/error-notice';
import { QueryView } from '../../../shared/query-view';
import { useHosts } from '../api/list-hosts';
import { useSetRoaming } from '../api/set-roaming';
import { hostColumns } from './host-columns';
import { RegisterHostDialog } from './register-host-dialog';
import { RemoveHostDialog } from './remove-host-dialog';

export function HostList({ currency }: { currency: string }) {
  const query = useHosts();
  const setRoaming = useSetRoaming();
  const [dialog, setDialog] = useState<{ kind: 'new key' | 'remove'; host: ListedHost }>();
  const closeDialog = () => setDialog(undefined);

  const actions: TableColumn<ListedHost> = {
    header: 'Actions',
    kind: 'actions',
    cell: (host) => (
      <Menu label={`Actions for ${host.fqdn}`}>
        <MenuItem onClick={() => setRoaming.mutate({ id: host.id, allow: !host.allow_roaming_ips })}>
          {host.allow_roaming_ips ? 'Bind to its last address' : 'Allow roaming'}
        </MenuItem>
        <MenuItem onClick={() => setDialog({ kind: 'new key', host })}>New key and install command…</MenuItem>
        <MenuItem danger onClick={() => setDialog({ kind: 'remove', host })}>
          Remove…
        </MenuItem>
      </Menu>
    ),
  };

  return (
    <>
      <ErrorNotice error={setRoaming.error} />
      <QueryView query={query} what="hosts">
        {({ hosts }) =>
          hosts.length === 0 ? (
            <Placeholder title="No hosts yet">Add one to get its install command.</Placeholder>
          ) : (
            <Table label="Hosts" columns={[...hostColumns(currency), actions]} rows={hosts} keyOf={({ id }) => id} />
          )
        }
      </QueryView>
      {dialog?.kind === 'new key' && <RegisterHostDialog existingName={dialog.host.fqdn} onClose={closeDialog} />}
      {dialog?.kind === 'remove' && <RemoveHostDialog host={dialog.host} onClose={closeDialog} />}
    </>
  );
}
