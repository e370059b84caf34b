import { TextField } from '@codex-fleet/ui';
import { useState } from 'react';
import { asText } from '../setting-values';

/** The server trims each line, and drops the empty ones. */
const survivesAsLine = (item: unknown): boolean => typeof item === 'string' && /^\S(.*\S)?$/.test(item);

function listIn(json: string): unknown[] | undefined {
  try {
    const value: unknown = JSON.parse(json);
    return Array.isArray(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

interface ListFieldProps {
  label: string;
  value: unknown;
  onChange: (value: unknown) => void;
}

/** One item on each line, or JSON for a list that lines would alter, such as a command with a script in it. */
export function ListField({ label, value, onChange }: ListFieldProps) {
  const [json, setJson] = useState<string>();
  if (json === undefined && (!Array.isArray(value) || value.every(survivesAsLine)))
    return (
      <TextField
        label={label}
        rows={2}
        placeholder="One on each line"
        value={asText(value)}
        onValueChange={(text) => onChange(text || null)}
      />
    );

  const text = json ?? JSON.stringify(value);
  const type = (typed: string) => {
    setJson(typed);
    onChange(listIn(typed) ?? value);
  };
  const isWhole = listIn(text) !== undefined;
  return (
    <TextField
      label={label}
      rows={2}
      hint={
        isWhole
          ? 'This is shown as a JSON list, because an item has spaces or line ends to keep.'
          : 'This is not a JSON list, so it will not be saved.'
      }
      value={text}
      onValueChange={type}
      onBlur={() => isWhole && setJson(undefined)}
    />
  );
}
