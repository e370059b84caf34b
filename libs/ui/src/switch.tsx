import { Field } from '@base-ui/react/field';
import { Switch } from '@base-ui/react/switch';
import type { ReactNode } from 'react';
import styles from './switch.module.css';

interface SwitchFieldProps {
  label: string;
  hint: ReactNode;
  checked: boolean;
  onCheckedChange: (checked: boolean) => void;
}

export function SwitchField({ label, hint, checked, onCheckedChange }: SwitchFieldProps) {
  return (
    <Field.Root className={styles.row}>
      <div>
        <Field.Label className={styles.label}>{label}</Field.Label>
        <Field.Description className={styles.hint}>{hint}</Field.Description>
      </div>
      <Switch.Root className={styles.track} checked={checked} onCheckedChange={(next) => onCheckedChange(next)}>
        <Switch.Thumb className={styles.thumb} />
      </Switch.Root>
    </Field.Root>
  );
}
