import { type CreateJoinKeyRequest, type CreateJoinKeyResponse, JOIN_KEY_HOURS } from '@codex-fleet/contracts';
import {
  Button,
  Dialog,
  DialogActions,
  ErrorNotice,
  Form,
  FormGrid,
  type Option,
  SelectField,
  SwitchField,
  TextField,
} from '@codex-fleet/ui';
import { useState } from 'react';
import { WhereFields } from '../../../shared/addresses/address-fields';
import { useAddressChoice, usePostWithAddress } from '../../../shared/addresses/use-address-choice';
import { JoinCommandDialog } from './join-command-dialog';

const HOURS: Option[] = [
  ['1', '1 hour'],
  ['24', '1 day'],
  ['168', '7 days'],
  [String(JOIN_KEY_HOURS.usual), `${JOIN_KEY_HOURS.usual / 24} days`],
  ['2160', '90 days'],
  ['8760', '1 year'],
  [String(JOIN_KEY_HOURS.most), `${JOIN_KEY_HOURS.most / 8760} years`],
];

export function CreateJoinKeyDialog({ onClose }: { onClose: () => void }) {
  const [name, setName] = useState('');
  const [ephemeral, setEphemeral] = useState(false);
  const [uses, setUses] = useState('');
  const [hours, setHours] = useState(String(JOIN_KEY_HOURS.usual));
  const chooser = useAddressChoice();
  const create = usePostWithAddress<CreateJoinKeyResponse, CreateJoinKeyRequest>('join-keys', chooser);
  if (create.data) return <JoinCommandDialog created={create.data} onClose={onClose} />;

  const submit = () =>
    create.mutate({ name, ephemeral, max_uses: uses ? Number(uses) : undefined, expires_in_hours: Number(hours) });
  return (
    <Dialog
      tall
      title="New join key"
      description="Its hosts can use the fleet's login, but cannot change it or the documents."
      onClose={onClose}
    >
      <Form onSubmit={submit}>
        <TextField
          label="Name"
          placeholder="github-actions"
          required
          pattern=".*\S.*"
          maxLength={100}
          value={name}
          onValueChange={setName}
        />
        <SwitchField
          label="Ephemeral"
          hint="For CI jobs and containers. Its hosts may use any address, are counted together under this name, and are removed after 30 idle minutes."
          checked={ephemeral}
          onCheckedChange={setEphemeral}
        />
        <FormGrid>
          <TextField
            label="Number of uses"
            type="number"
            min={1}
            placeholder="No limit"
            value={uses}
            onValueChange={setUses}
          />
          <SelectField label="Expires after" options={HOURS} value={hours} onValueChange={setHours} />
        </FormGrid>
        <WhereFields label="Where will the command run?" chooser={chooser} />
        <ErrorNotice error={create.error} />
        <DialogActions>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={create.isPending}>
            Get join command
          </Button>
        </DialogActions>
      </Form>
    </Dialog>
  );
}
