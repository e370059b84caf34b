import fc from 'fast-check';

interface Schema {
  $ref?: string;
  type?: string;
  enum?: unknown[];
  anyOf?: Schema[];
  properties?: Record<string, Schema>;
}

interface Operation {
  parameters?: { name: string; in: string }[];
  requestBody?: { content: Record<string, { schema: Schema } | undefined> };
}

export interface OpenApi {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema | undefined> };
}

const ODD_TEXTS = [
  '',
  ' ',
  '0',
  '-1',
  '1e999',
  '\0',
  '%',
  "'--",
  '../..',
  '__proto__',
  'constructor',
  '🙂',
  '0000-00-00',
  'x'.repeat(5000),
];
const ODD_VALUES: unknown[] = [
  ...ODD_TEXTS,
  '\ud800',
  null,
  true,
  -1,
  0.5,
  2 ** 53,
  1e308,
  [],
  [null],
  [[]],
  {},
  { toString: 1 },
  [{ toString: 1 }],
];
const FITTING: Record<string, unknown[] | undefined> = {
  string: ['a', 'a.md'],
  integer: [1],
  number: [1],
  boolean: [true, false],
  object: [{}],
};

/** Mostly of the right type, so that a request gets past its other fields to the odd one. */
function valueFor(document: OpenApi, { $ref, anyOf, properties, ...schema }: Schema, depth = 0): fc.Arbitrary<unknown> {
  const odd = fc.constantFrom(...ODD_VALUES);
  if (depth > 4) return odd;
  if ($ref) return valueFor(document, document.components.schemas[$ref.split('/').at(-1) ?? ''] ?? {}, depth + 1);
  if (anyOf) return fc.oneof(...anyOf.map((each) => valueFor(document, each, depth + 1)));
  const fields = Object.entries(properties ?? {}).map(
    ([name, field]) => [name, fc.option(valueFor(document, field, depth + 1), { nil: undefined })] as const,
  );
  const fitting = properties
    ? fc.record(Object.fromEntries(fields))
    : fc.constantFrom(...(schema.enum ?? FITTING[String(schema.type)] ?? ODD_VALUES));
  return fc.oneof({ arbitrary: fitting, weight: properties ? 9 : 2 }, odd);
}

/**
 * For each operation of the document, so many seeded requests with odd paths, queries and bodies.
 * @param known a real value for a path parameter, by its name
 */
export function oddRequests(
  document: OpenApi,
  known: Record<string, string>,
  count: number,
): { route: string; body: string }[] {
  const text = fc.constantFrom(...ODD_TEXTS.filter(Boolean)).map(encodeURIComponent);
  return Object.entries(document.paths).flatMap(([pattern, operations], seed) =>
    Object.entries(operations).flatMap(([method, { parameters = [], requestBody }]) => {
      const parts = pattern.split('/').map((part) => {
        const name = /^\{(\w+)\}$/.exec(part)?.[1];
        return name ? fc.oneof({ arbitrary: fc.constant(known[name] ?? '1'), weight: 3 }, text) : fc.constant(part);
      });
      const names = ['other', ...parameters.flatMap((each) => (each.in === 'query' ? each.name : []))];
      const query = fc.array(fc.tuple(fc.constantFrom(...names), text), { maxLength: 2 });
      const schema = requestBody?.content['application/json']?.schema;
      const body =
        schema && method !== 'delete'
          ? valueFor(document, schema).map((value) => JSON.stringify(value))
          : fc.constant('');
      return fc
        .sample(fc.tuple(fc.tuple(...parts), query, body), { seed, numRuns: count })
        .map(([path, pairs, sent]) => ({
          route: `${method.toUpperCase()} ${path.join('/')}?${pairs.map((pair) => pair.join('=')).join('&')}`,
          body: sent,
        }));
    }),
  );
}
