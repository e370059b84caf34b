import type { ConfigSettings } from '@codex-fleet/contracts';
import { Button, type Option, SearchField, SelectField } from '@codex-fleet/ui';
import { Plus, X } from 'lucide-react';
import { useState } from 'react';
import { asText } from '../setting-values';
import styles from './map-field.module.css';

const FLAGS: Option[] = [
  ['true', 'On'],
  ['false', 'Off'],
];

type Row = [name: string, value: string];

interface MapFieldProps {
  label: string;
  holdsFlags: boolean;
  value: ConfigSettings;
  onChange: (value: ConfigSettings) => void;
}

export function MapField({ label, holdsFlags, value, onChange }: MapFieldProps) {
  // While a name is being typed it may be empty or equal another, which an object cannot hold.
  const [typed, setTyped] = useState<{ rows: Row[]; asJson: string }>();
  const rows =
    typed?.asJson === JSON.stringify(value)
      ? typed.rows
      : Object.entries(value).map(([name, each]): Row => [name, asText(each)]);
  const set = (next: Row[]) => {
    const map = Object.fromEntries(
      next.filter(([name]) => name).map(([name, text]) => [name, holdsFlags ? text === 'true' : text]),
    );
    setTyped({ rows: next, asJson: JSON.stringify(map) });
    onChange(map);
  };

  return (
    <fieldset className={styles.map}>
      <legend>{label}</legend>
      {rows.map(([name, text], index) => {
        const field = {
          label: `Value ${index + 1}`,
          value: text,
          onValueChange: (next: string) => set(rows.with(index, [name, next])),
        };
        return (
          <div key={index} className={styles.row}>
            <SearchField
              type="text"
              label={`Name ${index + 1}`}
              value={name}
              onValueChange={(next) => set(rows.with(index, [next, text]))}
            />
            {holdsFlags ? <SelectField bare options={FLAGS} {...field} /> : <SearchField type="text" {...field} />}
            <Button
              variant="quiet"
              aria-label={`Remove ${name || 'this row'}`}
              onClick={() => set(rows.toSpliced(index, 1))}
            >
              <X />
            </Button>
          </div>
        );
      })}
      <Button
        variant="quiet"
        aria-label={`Add to ${label}`}
        onClick={() => set([...rows, ['', holdsFlags ? 'true' : '']])}
      >
        <Plus /> Add
      </Button>
    </fieldset>
  );
}
