import type { AddedAddress, AddressesResponse } from '@codex-fleet/contracts';
import { Button, ConfirmDialog, Dialog, DialogActions, ErrorNotice, Form } from '@codex-fleet/ui';
import { useState } from 'react';
import { firstNewChoice, newOptions, requestFor } from '../../../shared/addresses/address-choice';
import { AddressFields } from '../../../shared/addresses/address-fields';
import { useAddAddress } from '../../../shared/addresses/use-address-choice';
import { pluralize } from '../../../shared/format';
import { useRemoveAddress } from '../api';

export function AddAddressDialog({ addresses, onClose }: { addresses: AddressesResponse; onClose: () => void }) {
  const [choice, setChoice] = useState(() => firstNewChoice(addresses));
  const add = useAddAddress();
  return (
    <Dialog title="Add an address" onClose={onClose}>
      <Form onSubmit={() => add.mutate(requestFor(choice), { onSuccess: onClose })}>
        <AddressFields label="Address" options={newOptions(addresses)} choice={choice} onChange={setChoice} />
        <ErrorNotice error={add.error} />
        <DialogActions>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={add.isPending}>
            Add address
          </Button>
        </DialogActions>
      </Form>
    </Dialog>
  );
}

interface RemoveAddressDialogProps {
  address: AddedAddress;
  /** How many use it. */
  hosts: number;
  onClose: () => void;
}

export function RemoveAddressDialog({ address: { id, url }, hosts, onClose }: RemoveAddressDialogProps) {
  const remove = useRemoveAddress(id);
  return (
    <ConfirmDialog
      title={`Stop serving ${url}?`}
      action="Remove address"
      progress={remove}
      onConfirm={() => remove.mutate(undefined, { onSuccess: onClose })}
      onClose={onClose}
    >
      {hosts > 0
        ? `This cuts off ${pluralize(hosts, 'host')}. To avoid that, move hosts to another address first.`
        : 'No lasting host uses it.'}{' '}
      Install and join commands that name it stop working.
      {url === location.origin && ' So does this page, which you have opened at that address.'}
    </ConfirmDialog>
  );
}
