import type { AddedAddress, AddressesResponse, AddressUse } from '@codex-fleet/contracts';
import {
  Button,
  Card,
  ErrorNotice,
  List,
  ListItem,
  Menu,
  MenuItem,
  Muted,
  Notice,
  QueryView,
  Toolbar,
} from '@codex-fleet/ui';
import { useState } from 'react';
import { useAddresses } from '../../../shared/addresses/use-address-choice';
import { pluralize } from '../../../shared/format';
import { useMoveHosts } from '../api';
import { AddAddressDialog, RemoveAddressDialog } from './address-dialogs';
import { MoveHostsDialog, type MoveTarget } from './move-hosts-dialog';

type Open = { dialog: 'add' } | { dialog: 'move'; to?: MoveTarget } | { dialog: 'remove'; address: AddedAddress };

const usedBy = (hosts: number): string => (hosts === 0 ? 'No host uses it.' : `Used by ${pluralize(hosts, 'host')}.`);

function PendingMoves({ moves }: { moves: AddressUse[] }) {
  const move = useMoveHosts();
  const callOff = (
    <Button busy={move.isPending} onClick={() => move.mutate({})}>
      Call off
    </Button>
  );
  const sentences = moves.map(
    ({ url, hosts }) => `${pluralize(hosts, 'host')} ${hosts === 1 ? 'has' : 'have'} yet to move to ${url}.`,
  );
  return (
    <>
      <Notice tone="info" action={callOff}>
        {sentences.join(' ')}
      </Notice>
      <ErrorNotice error={move.error} />
    </>
  );
}

function Addresses({ addresses }: { addresses: AddressesResponse }) {
  const { main, added, in_use, moving_to } = addresses;
  const [open, setOpen] = useState<Open>();
  const onClose = () => setOpen(undefined);
  const hostsAt = (url: string) => in_use.find((use) => use.url === url)?.hosts ?? 0;
  const others = in_use.filter((use) => [main, ...added].every(({ url }) => url !== use.url));
  const menuFor = (to: MoveTarget, address?: AddedAddress) => (
    <Menu label={`Actions for ${to.url}`}>
      <MenuItem onClick={() => setOpen({ dialog: 'move', to })}>Move hosts here…</MenuItem>
      {address && (
        <MenuItem danger onClick={() => setOpen({ dialog: 'remove', address })}>
          Remove…
        </MenuItem>
      )}
    </Menu>
  );
  return (
    <>
      <List>
        <ListItem action={menuFor({ url: main.url, move_command: `cdx --move-to '${main.url}'` })}>
          <strong>{main.url}</strong>
          <Muted>
            The main address{main.is_loopback && ", for the server's own machine only"}. {usedBy(hostsAt(main.url))}
          </Muted>
        </ListItem>
        {added.map((address) => (
          <ListItem key={address.id} action={menuFor(address, address)}>
            <strong>{address.url}</strong>
            <Muted>
              Added, on {address.listens_on ?? 'all interfaces'}. {usedBy(hostsAt(address.url))}
            </Muted>
            {address.problem && <Notice tone="warning">{address.problem}</Notice>}
          </ListItem>
        ))}
        {others.map(({ url, hosts }) => (
          <ListItem key={url}>
            <strong>{url}</strong>
            <Muted>Another way to the server, or one that is gone. {pluralize(hosts, 'host')} last synced there.</Muted>
          </ListItem>
        ))}
      </List>
      {moving_to.length > 0 && <PendingMoves moves={moving_to} />}
      <Toolbar>
        <Button onClick={() => setOpen({ dialog: 'add' })}>Add an address…</Button>
        <Button onClick={() => setOpen({ dialog: 'move' })}>Move hosts to a URL…</Button>
      </Toolbar>
      {open?.dialog === 'add' && <AddAddressDialog addresses={addresses} onClose={onClose} />}
      {open?.dialog === 'move' && <MoveHostsDialog target={open.to} inUse={in_use} onClose={onClose} />}
      {open?.dialog === 'remove' && (
        <RemoveAddressDialog address={open.address} hosts={hostsAt(open.address.url)} onClose={onClose} />
      )}
    </>
  );
}

export function AddressesCard() {
  return (
    <Card title="Addresses" description="Where hosts reach the server. It serves HTTPS at each address that you add.">
      <QueryView query={useAddresses()} what="the addresses">
        {(addresses) => <Addresses addresses={addresses} />}
      </QueryView>
    </Card>
  );
}
