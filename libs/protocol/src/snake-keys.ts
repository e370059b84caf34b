/** What these hold is a user's, a model's or an MCP server's, so its keys are data. */
const FOREIGN = [
  '_meta',
  'annotations',
  'arguments',
  'icons',
  'imageMetadata',
  'inputSchema',
  'outputSchema',
  'requestedSchema',
  'structuredContent',
] as const;
/** Maps, whose keys are names and whose values are Codex's. */
const MAPS = ['agentsStates', 'rateLimitsByLimitId'];

type SnakeCase<Name> = Name extends `${infer First}${infer Rest}`
  ? `${First extends Lowercase<First> ? First : `_${Lowercase<First>}`}${SnakeCase<Rest>}`
  : Name;

/** One of Codex's types as the gateway sends it. Values, such as `inProgress`, keep Codex's spelling. */
export type SnakeCased<Value> = Value extends (infer Item)[]
  ? SnakeCased<Item>[]
  : Value extends object
    ? {
        [Key in keyof Value as SnakeCase<Key>]: Key extends (typeof FOREIGN)[number]
          ? Value[Key]
          : SnakeCased<Value[Key]>;
      }
    : Value;

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);

function convert(value: unknown, isMap: boolean): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => convert(item, false));
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => {
      if (isMap) return [key, convert(inner, false)];
      return [snakeCase(key), FOREIGN.some((name) => name === key) ? inner : convert(inner, MAPS.includes(key))];
    }),
  );
}

/** Codex writes camelCase and the gateway's wire is snake_case. This is the one place where they meet. */
export const snakeKeys = <Value>(value: Value): SnakeCased<Value> => convert(value, false) as SnakeCased<Value>;
