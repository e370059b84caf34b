import type { Option } from '@codex-fleet/ui';

/** What has been entered, by the field's name. Only a choice of several holds a list. */
export type Entered = Record<string, string | string[]>;

interface Choices {
  enum?: string[];
  enumNames?: string[];
  oneOf?: { const: string; title?: string }[];
  anyOf?: { const: string; title?: string }[];
}

/** MCP allows a form only flat fields of these kinds. */
interface Property extends Choices {
  type?: string;
  title?: string;
  description?: string;
  items?: Choices;
  default?: string | number | boolean | string[];
}

export interface Field {
  name: string;
  label: string;
  hint: string | undefined;
  type: string | undefined;
  options: Option[] | undefined;
  /** The server's default, until something is entered. */
  value: Entered[string];
}

const YES_OR_NO: Option[] = [
  ['true', 'Yes'],
  ['false', 'No'],
];

const optionsOf = ({ enum: values, enumNames, oneOf, anyOf }: Choices): Option[] | undefined =>
  values?.map((value, index) => [value, enumNames?.[index] ?? value]) ??
  (oneOf ?? anyOf)?.map((each) => [each.const, each.title ?? each.const]);

export function fieldsOf(schema: unknown, entered: Entered): Field[] {
  const properties = (schema as { properties?: Record<string, Property> } | null)?.properties ?? {};
  return Object.entries(properties).map(([name, property]) => {
    const { type, title, description, items, default: preset } = property;
    return {
      name,
      label: title ?? name,
      hint: description,
      type,
      options: type === 'boolean' ? YES_OR_NO : optionsOf(items ?? property),
      value: entered[name] ?? (type === 'array' ? [preset ?? []].flat().map(String) : String(preset ?? '')),
    };
  });
}

export const isNumeric = ({ type }: Field): boolean => type === 'number' || type === 'integer';

function answerOf(field: Field): unknown {
  if (field.type === 'boolean') return field.value === 'true';
  return isNumeric(field) ? Number(field.value) : field.value;
}

/** A field that is left empty is left out. */
export const contentOf = (fields: Field[]): Record<string, unknown> =>
  Object.fromEntries(fields.flatMap((field) => (field.value.length > 0 ? [[field.name, answerOf(field)]] : [])));
