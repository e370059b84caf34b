import { type Option, SelectField, TextField } from '@codex-fleet/ui';
import { useState } from 'react';

const OTHER = '\0other';

export interface ChoiceFieldProps {
  label: string;
  /** What leaving it empty means. */
  unset: string;
  choices: readonly string[];
  value: string;
  onValueChange: (value: string) => void;
}

/** One of the usual values, or any other text, since Codex learns new ones with each release. */
export function ChoiceField({ label, unset, choices, value, onValueChange }: ChoiceFieldProps) {
  const [isTyping, setTyping] = useState(false);
  if (isTyping)
    return (
      <TextField label={label} value={value} onValueChange={onValueChange} onBlur={() => setTyping(false)} autoFocus />
    );
  const known = [...new Set([...choices, value])].filter(Boolean).map((choice): Option => [choice, choice]);
  return (
    <SelectField
      label={label}
      options={[['', unset], ...known, [OTHER, 'Other…']]}
      value={value}
      onValueChange={(chosen) => (chosen === OTHER ? setTyping(true) : onValueChange(chosen))}
    />
  );
}
