import { Notice, type Option, QueryView, RadioField, SelectField, SwitchField, TextField } from '@codex-fleet/ui';
import {
  type AddressChoice,
  isServed,
  newOptions,
  readTyped,
  requestFor,
  servedOptions,
  TYPED,
} from './address-choice';
import type { AddressChooser } from './use-address-choice';

function OpeningNotice({ choice }: { choice: AddressChoice }) {
  const { address, all_interfaces } = requestFor(choice);
  const { kind, port } = readTyped(address);
  const where = all_interfaces || kind === 'wildcard' ? 'on all its interfaces' : 'at this address';
  return (
    <Notice tone="info">
      From now on the server will also serve HTTPS {where}, on {port ? `port ${port}` : 'a free port'}. A firewall must
      allow that port.
      {kind === 'name' && " If the name leads to none of the server's own addresses, it listens on all interfaces."}
    </Notice>
  );
}

interface AddressFieldsProps {
  label: string;
  options: Option[];
  choice: AddressChoice;
  onChange: (choice: AddressChoice) => void;
}

/** Picks or takes an address, and says what the server will open for it. */
export function AddressFields({ label, options, choice, onChange }: AddressFieldsProps) {
  const { picked, typed, isForwarded } = choice;
  // An address may go while it is picked, and the list must not then show another in its place.
  const gone: Option[] = options.some(([value]) => value === picked) ? [] : [[picked, picked]];
  return (
    <>
      <SelectField
        label={label}
        options={[...gone, ...options]}
        value={picked}
        onValueChange={(next) => onChange({ ...choice, picked: next })}
      />
      {picked === TYPED && (
        <TextField
          label="Name or IP address"
          placeholder="fleet.example.com:8443"
          required
          pattern=".*\S.*"
          maxLength={300}
          value={typed}
          onValueChange={(next) => onChange({ ...choice, typed: next })}
        />
      )}
      {picked === TYPED && readTyped(typed).kind === 'ip' && (
        <SwitchField
          label="A router or a cloud forwards it here"
          hint="For an IP address that the server's machine does not have."
          checked={isForwarded}
          onCheckedChange={(next) => onChange({ ...choice, isForwarded: next })}
        />
      )}
      {!isServed(choice) && <OpeningNotice choice={choice} />}
    </>
  );
}

const MACHINES = [
  ['this', 'This machine', 'Where the server runs'],
  ['another', 'Another machine', 'Over the network'],
] as const;

/** Asks where a command will run, and so which address it names. */
export function WhereFields({ label, chooser }: { label: string; chooser: AddressChooser }) {
  return (
    <QueryView query={chooser.query} what="the server's addresses">
      {(addresses) => {
        const choice = chooser.choiceAmong(addresses);
        return (
          <>
            <RadioField
              label={label}
              options={MACHINES}
              value={choice.machine}
              onValueChange={(machine) => chooser.setChoice({ ...choice, machine })}
            />
            {choice.machine === 'another' && (
              <AddressFields
                label="It reaches the server at"
                options={[...servedOptions(addresses), ...newOptions(addresses)]}
                choice={choice}
                onChange={chooser.setChoice}
              />
            )}
          </>
        );
      }}
    </QueryView>
  );
}
