interface Schema {
  $ref?: string;
  type?: string | string[];
  nullable?: boolean;
  const?: unknown;
  enum?: unknown[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  required?: string[];
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
  allOf?: Schema[];
  minimum?: number;
  maximum?: number;
  minLength?: number;
  maxLength?: number;
  maxItems?: number;
}

interface Payload {
  content?: Record<string, { schema?: Schema }>;
}

interface Operation {
  operationId?: string;
  tags?: string[];
  parameters?: { name: string; in: string; required?: boolean; schema?: Schema }[];
  requestBody?: Payload;
  responses: Record<string, Payload>;
  security?: object[];
}

export interface OpenApi {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema> };
}

/** A program may go on sending what it could, and relying on what it got. */
type Direction = 'input' | 'output';

const typesOf = ({ type, nullable }: Schema): string[] | undefined =>
  type === undefined ? undefined : [type, nullable ? 'null' : []].flat();
const valuesOf = (schema: Schema): unknown[] | undefined => ('const' in schema ? [schema.const] : schema.enum);
const missingFrom = <Item>(all: Item[], wanted: Item[]): Item[] => wanted.filter((item) => !all.includes(item));

/** The forms that a value may take, with references followed and intersections merged. */
function formsOf(api: OpenApi, schema: Schema): Schema[] {
  if (schema.$ref) {
    const name = decodeURIComponent(schema.$ref.slice(schema.$ref.lastIndexOf('/') + 1));
    const named = api.components.schemas[name];
    if (!named) throw new Error(`The document has no schema ${name}`);
    return formsOf(api, named);
  }
  const { allOf, anyOf = schema.oneOf } = schema;
  if (anyOf) return anyOf.flatMap((each) => formsOf(api, each));
  if (!allOf) return [schema];
  const merge = (one: Schema, other: Schema): Schema => ({
    ...one,
    ...other,
    properties: { ...one.properties, ...other.properties },
    required: [...(one.required ?? []), ...(other.required ?? [])],
  });
  return allOf.reduce<Schema[]>(
    (forms, part) => forms.flatMap((form) => formsOf(api, part).map((other) => merge(form, other))),
    [{}],
  );
}

function narrowedLimits(was: Schema, is: Schema): string[] {
  const raised = (['minimum', 'minLength'] as const).filter((key) => (is[key] ?? -Infinity) > (was[key] ?? -Infinity));
  const lowered = (['maximum', 'maxLength', 'maxItems'] as const).filter(
    (key) => (is[key] ?? Infinity) < (was[key] ?? Infinity),
  );
  return [...raised, ...lowered];
}

class Comparison {
  /** Those that are being compared further up, since a schema may contain itself. */
  private readonly open = new Set<Schema>();

  constructor(
    private readonly before: OpenApi,
    private readonly after: OpenApi,
    private readonly direction: Direction,
  ) {}

  /** Each earlier form needs a successor. If it has none, the closest one's differences are reported. */
  of(was: Schema, is: Schema, where: string): string[] {
    if (this.open.has(was)) return [];
    this.open.add(was);
    const [earlier, later] = [formsOf(this.before, was), formsOf(this.after, is)];
    const breaks = earlier.flatMap(
      (form) => later.map((other) => this.ofForm(form, other, where)).sort((a, b) => a.length - b.length)[0] ?? [],
    );
    this.open.delete(was);
    if (this.direction === 'input' || !earlier.every(typesOf)) return breaks;
    const [had, has] = [earlier, later].map((forms) => forms.flatMap((form) => typesOf(form) ?? 'anything'));
    return [...breaks, ...missingFrom(had ?? [], has ?? []).map((type) => `${where} may now be ${type}`)];
  }

  private ofForm(was: Schema, is: Schema, where: string): string[] {
    const [hadTypes, hasTypes, hadValues, hasValues] = [typesOf(was), typesOf(is), valuesOf(was), valuesOf(is)];
    const lostTypes = hasTypes ? missingFrom(hasTypes, hadTypes ?? ['anything']) : [];
    const lostValues = hasValues ? missingFrom(hasValues, hadValues ?? ['anything']) : [];
    const breaks = [...lostTypes, ...lostValues].map((lost) => `${where} can no longer be ${String(lost)}`);

    const [hadRequired, hasRequired] = [was.required ?? [], is.required ?? []];
    if (this.direction === 'input') {
      breaks.push(...missingFrom(hadRequired, hasRequired).map((name) => `${where}.${name} is now required`));
      breaks.push(...narrowedLimits(was, is).map((limit) => `${where} has a narrower ${limit}`));
    } else {
      breaks.push(...missingFrom(hasRequired, hadRequired).map((name) => `${where}.${name} may now be left out`));
    }
    for (const [name, field] of Object.entries(was.properties ?? {})) {
      const successor = is.properties?.[name];
      breaks.push(...(successor ? this.of(field, successor, `${where}.${name}`) : [`${where}.${name} is gone`]));
    }
    if (was.items) breaks.push(...this.of(was.items, is.items ?? {}, `${where}[]`));
    if (typeof was.additionalProperties === 'object' && typeof is.additionalProperties === 'object')
      breaks.push(...this.of(was.additionalProperties, is.additionalProperties, `${where}.*`));
    return breaks;
  }
}

const parametersOf = ({ parameters = [] }: Operation): Schema => ({
  properties: Object.fromEntries(parameters.map(({ name, schema = {} }) => [name, schema])),
  required: parameters.filter(({ required }) => required).map(({ name }) => name),
});

const bodyOf = (payload: Payload | undefined): Schema => ({
  properties: Object.fromEntries(
    Object.entries(payload?.content ?? {}).map(([type, { schema = {} }]) => [type, schema]),
  ),
});

/** Whatever would stop a program that was written against `before` from working with `after`. */
export function apiBreaks(before: OpenApi, after: OpenApi): string[] {
  const [input, output] = [new Comparison(before, after, 'input'), new Comparison(before, after, 'output')];
  return Object.entries(before.paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([method, was]) => {
      const [route, is] = [`${method.toUpperCase()} ${path}`, after.paths[path]?.[method]];
      if (!is) return `${route} is gone`;
      const schemes = [was, is].map(({ security = [] }) => security.flatMap((each) => Object.keys(each)));
      const [had = [], has = []] = schemes;
      const [name, newName] = [was, is].map(({ tags = [], operationId = '' }) => [...tags, operationId].join(' '));
      return [
        ...(name === newName ? [] : [`${route} has another name in generated clients`]),
        ...(has.length > 0 && (had.length === 0 || missingFrom(has, had).length > 0)
          ? [`${route} needs other credentials`]
          : []),
        ...input.of(parametersOf(was), parametersOf(is), `${route} parameters`),
        ...input.of(bodyOf(was.requestBody), bodyOf(is.requestBody), `${route} body`),
        ...Object.entries(was.responses).flatMap(([status, answer]) =>
          is.responses[status]
            ? output.of(bodyOf(answer), bodyOf(is.responses[status]), `${route} ${status}`)
            : `${route} no longer answers ${status}`,
        ),
      ];
    }),
  );
}
