import type { HostRecord, RegisterHostRequest, RegisterHostResponse } from '@codex-fleet/contracts';
import {
  Button,
  ConfirmDialog,
  Dialog,
  DialogActions,
  ErrorNotice,
  Form,
  Notice,
  SwitchField,
  TextField,
} from '@codex-fleet/ui';
import { useState } from 'react';
import { WhereFields } from '../../../shared/addresses/address-fields';
import { useAddressChoice, usePostWithAddress } from '../../../shared/addresses/use-address-choice';
import { isNameTaken } from '../../../shared/api';
import { InstallCommandDialog } from './install-command-dialog';

const KEY_STOPS = (
  <>
    This host is already in the fleet. Its key stops working at once, and so does its <code>cdx</code>, until you run
    the new install command there.
  </>
);

/** Adds a host, or gives `existing` a new key. To the server they are one request. */
export function RegisterHostDialog({ existing, onClose }: { existing?: HostRecord; onClose: () => void }) {
  const [name, setName] = useState('');
  const [roams, setRoams] = useState(existing?.allow_roaming_ips ?? false);
  const [isTimeLimited, setTimeLimited] = useState(false);
  const [isAsking, setAsking] = useState(false);
  const chooser = useAddressChoice(existing?.server_url);
  const register = usePostWithAddress<RegisterHostResponse, RegisterHostRequest>('hosts/register', chooser);
  if (register.data) return <InstallCommandDialog registered={register.data} onClose={onClose} />;

  // A switch that was left off is not sent, so a host that has this name already keeps its own setting.
  const fields = { fqdn: name, ...(roams && { roaming: true }), ...(isTimeLimited && { secure: false }) };
  const error = isNameTaken(register.error) ? null : register.error;
  const submit = () => {
    if (existing) register.mutate({ fqdn: existing.fqdn, roaming: roams });
    else register.mutate({ ...fields, replace: false }, { onError: (refusal) => setAsking(isNameTaken(refusal)) });
  };
  if (isAsking)
    return (
      <ConfirmDialog
        title={`Replace the key of ${name.trim()}?`}
        action="Replace key"
        progress={{ isPending: register.isPending, error }}
        onConfirm={() => register.mutate(fields)}
        onClose={() => setAsking(false)}
      >
        {KEY_STOPS} To add a second machine, cancel, and give it another name.
      </ConfirmDialog>
    );
  return (
    <Dialog tall title={existing ? `Give ${existing.fqdn} a new key` : 'Add a host'} onClose={onClose}>
      <Form onSubmit={submit}>
        {!existing && (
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
        <WhereFields label="Where is it?" chooser={chooser} />
        <SwitchField
          label="It moves between networks"
          hint="As a laptop does. Otherwise its key works from one IP address."
          checked={roams}
          onCheckedChange={setRoams}
        />
        {existing ? (
          <Notice tone="warning">
            {KEY_STOPS}
            {existing.join_key_id !== null && ' It then no longer has the limits of a host that came with a join key.'}
          </Notice>
        ) : (
          <SwitchField
            label="Time-limited"
            hint="Turn this on for a machine that other people can use. It may use the login only while you allow it, and keeps no copy."
            checked={isTimeLimited}
            onCheckedChange={setTimeLimited}
          />
        )}
        <ErrorNotice error={error} />
        <DialogActions>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={register.isPending}>
            {existing ? 'Replace key' : 'Get install command'}
          </Button>
        </DialogActions>
      </Form>
    </Dialog>
  );
}
