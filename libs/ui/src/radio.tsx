import { useId } from 'react';
import styles from './radio.module.css';

interface RadioFieldProps<Value extends string> {
  label: string;
  options: readonly (readonly [value: Value, label: string, hint: string])[];
  value: Value;
  onValueChange: (value: Value) => void;
}

/** For two or three choices that should all be in view. */
export function RadioField<Value extends string>({ label, options, value, onValueChange }: RadioFieldProps<Value>) {
  const id = useId();
  return (
    <fieldset className={styles.group}>
      <legend className={styles.label}>{label}</legend>
      {options.map(([option, text, hint]) => (
        <label key={option} className={styles.option}>
          <input
            type="radio"
            name={id}
            aria-labelledby={`${id}-${option}`}
            aria-describedby={`${id}-${option}-hint`}
            checked={option === value}
            onChange={() => onValueChange(option)}
          />
          <span id={`${id}-${option}`} className={styles.label}>
            {text}
          </span>
          <span id={`${id}-${option}-hint`} className={styles.hint}>
            {hint}
          </span>
        </label>
      ))}
    </fieldset>
  );
}
