import { SelectField, TextField } from '@codex-fleet/ui';

type Typed = Record<string, string>;

/** MCP allows a form only flat fields of these kinds. */
interface Field {
  type?: string;
  title?: string;
  description?: string;
  enum?: string[];
  oneOf?: { const: string }[];
}

const fieldsOf = (schema: unknown): [string, Field][] =>
  Object.entries((schema as { properties?: Record<string, Field> } | null)?.properties ?? {});

function valueOf({ type }: Field, text: string): unknown {
  if (type === 'boolean') return text === 'Yes';
  if (type === 'array') return text.split(',').map((each) => each.trim());
  return type === 'number' || type === 'integer' ? Number(text) : text;
}

export const contentOf = (schema: unknown, typed: Typed): Record<string, unknown> =>
  Object.fromEntries(
    fieldsOf(schema).flatMap(([name, field]) => (typed[name] ? [[name, valueOf(field, typed[name])]] : [])),
  );

/** The fields that an MCP server asks to have filled in. */
export function McpFields({
  schema,
  typed,
  onChange,
}: {
  schema: unknown;
  typed: Typed;
  onChange: (typed: Typed) => void;
}) {
  return fieldsOf(schema).map(([name, field]) => {
    const choices = field.type === 'boolean' ? ['Yes', 'No'] : (field.enum ?? field.oneOf?.map((each) => each.const));
    const props = {
      label: field.title ?? name,
      hint: field.description,
      value: typed[name] ?? '',
      onValueChange: (text: string) => onChange({ ...typed, [name]: text }),
    };
    if (choices) return <SelectField key={name} {...props} options={['', ...choices].map((each) => [each, each])} />;
    return (
      <TextField key={name} {...props} type={field.type === 'number' || field.type === 'integer' ? 'number' : 'text'} />
    );
  });
}
