import { Muted, SelectField, TextField } from '@codex-fleet/ui';
import styles from './card.module.css';
import { type Field, isNumeric } from './mcp-form';

/** One of the fields that an MCP server asks to have filled in. */
export function McpField({ field, onChange }: { field: Field; onChange: (value: Field['value']) => void }) {
  const { label, hint, options, value } = field;
  if (typeof value === 'string') {
    const props = { label, hint, value, onValueChange: (text: string) => onChange(text) };
    return options ? (
      <SelectField {...props} options={[['', ''], ...options]} />
    ) : (
      <TextField {...props} type={isNumeric(field) ? 'number' : 'text'} />
    );
  }
  return (
    <fieldset className={styles.question}>
      <legend>{label}</legend>
      {options?.map(([option, title]) => (
        <label key={option} className={styles.option}>
          <input
            type="checkbox"
            checked={value.includes(option)}
            onChange={({ target }) =>
              onChange(target.checked ? [...value, option] : value.filter((each) => each !== option))
            }
          />
          {title}
        </label>
      ))}
      {hint && <Muted>{hint}</Muted>}
    </fieldset>
  );
}
