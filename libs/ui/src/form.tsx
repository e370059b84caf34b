import { Field } from '@base-ui/react/field';
import type { ComponentProps, ReactNode } from 'react';
import styles from './form.module.css';

export function Form({ onSubmit, children }: { onSubmit: () => void; children: ReactNode }) {
  return (
    <form
      className={styles.form}
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      {children}
    </form>
  );
}

interface TextFieldProps extends Omit<Field.Control.Props, 'className' | 'render'> {
  label: string;
  hint?: ReactNode;
  /** More than one makes it a text area. */
  rows?: number;
}

export function TextField({ label, hint, rows = 1, ...props }: TextFieldProps) {
  return (
    <Field.Root className={styles.field}>
      <Field.Label className={styles.label}>{label}</Field.Label>
      <Field.Control
        className={styles.control}
        render={rows > 1 ? <textarea rows={rows} /> : undefined}
        autoComplete="off"
        autoCapitalize="off"
        spellCheck={false}
        {...props}
      />
      {hint && <Field.Description className={styles.hint}>{hint}</Field.Description>}
    </Field.Root>
  );
}

interface FileFieldProps extends Pick<ComponentProps<'input'>, 'accept'> {
  label: string;
  onFile: (file: File | undefined) => void;
}

export function FileField({ label, onFile, accept }: FileFieldProps) {
  return (
    <label className={styles.field}>
      <span className={styles.label}>{label}</span>
      <input
        className={styles.file}
        type="file"
        accept={accept}
        onChange={(event) => onFile(event.target.files?.[0])}
      />
    </label>
  );
}
