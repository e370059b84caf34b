import { Field } from '@base-ui/react/field';
import { type ComponentProps, type ReactNode, useId } from 'react';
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

/** Fields side by side where there is room. A text area takes a whole row. */
export function FormGrid({ children }: { children: ReactNode }) {
  return <div className={styles.grid}>{children}</div>;
}

export type Option<Value extends string = string> = readonly [value: Value, label: string];

interface SelectFieldProps<Value extends string> {
  label: string;
  /** In a toolbar, where the options speak for themselves. */
  bare?: true;
  hint?: ReactNode;
  options: readonly Option<Value>[];
  value: Value;
  onValueChange: (value: Value) => void;
}

/** The browser's own list, which is the best there is on a phone. */
export function SelectField<Value extends string>({
  label,
  bare,
  hint,
  options,
  value,
  onValueChange,
}: SelectFieldProps<Value>) {
  const id = useId();
  return (
    <div className={styles.field}>
      {!bare && (
        <label className={styles.label} htmlFor={id}>
          {label}
        </label>
      )}
      <select
        id={id}
        className={styles.control}
        aria-label={bare && label}
        value={value}
        onChange={({ target }) => onValueChange(options[target.selectedIndex]?.[0] ?? value)}
      >
        {options.map(([optionValue, text]) => (
          <option key={optionValue} value={optionValue}>
            {text}
          </option>
        ))}
      </select>
      {hint && <p className={styles.hint}>{hint}</p>}
    </div>
  );
}

interface SearchFieldProps extends Omit<ComponentProps<'input'>, 'className' | 'onChange'> {
  label: string;
  onValueChange: (value: string) => void;
}

/** A field for a toolbar, which shows its label inside. */
export function SearchField({ label, onValueChange, ...props }: SearchFieldProps) {
  return (
    <input
      className={`${styles.control} ${styles.search}`}
      type="search"
      aria-label={label}
      placeholder={label}
      autoComplete="off"
      spellCheck={false}
      onChange={({ target }) => onValueChange(target.value)}
      {...props}
    />
  );
}

interface FileFieldProps {
  label: string;
  onFile: (file: File | undefined) => void;
}

export function FileField({ label, onFile }: FileFieldProps) {
  return (
    <label className={styles.field}>
      <span className={styles.label}>{label}</span>
      <input
        className={styles.file}
        type="file"

        onChange={(event) => onFile(event.target.files?.[0])}
      />
    </label>
  );
}
