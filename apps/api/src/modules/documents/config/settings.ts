import { ValidationFailed } from '@codex-fleet/backend/api-error';
import { toFlag, toInteger, trimmed } from '@codex-fleet/backend/fields';
import { groupBy } from '@codex-fleet/util/collections';
import { isJsonObject } from '@codex-fleet/util/json';
import { z } from 'zod';

export const DEFAULT_NOTICES = {
  'hide_gpt-5.1-codex-max_migration_prompt': true,
  hide_gpt5_1_migration_prompt: true,
  hide_rate_limit_model_nudge: true,
};

const SUMMARIES = ['auto', 'concise', 'detailed', 'none'];

/** Null when unset or blank. */
const optional = <Schema extends z.ZodType>(schema: Schema, coerce = trimmed) =>
  z.preprocess((value) => coerce(value) ?? null, schema.nullable());

const string = z.string('must be text').regex(/^\P{Cs}*$/u, 'must be valid Unicode');
const boolean = z.boolean('must be true or false');
const text = optional(string);
const flag = optional(boolean, (value) => toFlag(trimmed(value)));
const count = optional(z.int('must be a whole number').min(0, 'must not be negative'), toInteger);

/** A list, or text with one item on each line. A list is kept exactly, repeats and all, since it may be a command line. */
const list = z.preprocess(
  (value) =>
    typeof value === 'string' ? value.split(/\r\n|\r|\n/).flatMap((line) => line.trim() || []) : (value ?? []),
  z.array(string, 'must be a list, or text with one item on each line'),
);

// PHP, and so the settings that it saved, writes an empty map as [].
const orEmpty = (value: unknown): unknown =>
  value === undefined || value === null || (Array.isArray(value) && value.length === 0) ? {} : value;
const byName = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

const section = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.preprocess(orEmpty, z.object(shape, 'must be an object'));

const map = <Value>(value: z.ZodType<Value | null>, defaults: Record<string, Value> = {}) =>
  z.preprocess(orEmpty, z.record(string, value, 'must be an object')).transform((given) => {
    const entries = Object.entries(given).flatMap(([name, each]): [string, Value][] =>
      each === null || !name.trim() ? [] : [[name.trim(), each]],
    );
    return Object.fromEntries([...Object.entries(defaults), ...entries].sort(([a], [b]) => byName(a, b)));
  });

const textMap = map(
  optional(string, (value) => (typeof value === 'number' || typeof value === 'boolean' ? String(value) : value)),
);

/** Sorted by name. Items that `isComplete` refuses are a form's empty rows, and are dropped. */
const named = <Item extends { name: string | null }>(
  item: z.ZodType<Item>,
  isComplete: (item: Item) => boolean = () => true,
) =>
  z
    .preprocess((value) => value ?? [], z.array(item, 'must be a list'))
    .transform((items) =>
      items
        .flatMap((each) => (each.name && isComplete(each) ? { ...each, name: each.name } : []))
        .sort((a, b) => byName(a.name, b.name)),
    )
    .refine((items) => new Set(items.map(({ name }) => name)).size === items.length, 'must not have two of one name');

const approvalPolicy = optional(
  z.union(
    [string, z.object({ granular: map(flag) })],
    'must be text, or {"granular": {…}} with true or false for each kind',
  ),
  (value) => (isJsonObject(value) && !('granular' in value) ? false : trimmed(value)),
);

/** What the fleet and a profile can both set, in the order it is written. */
const modelFields = {
  approval_policy: approvalPolicy,
  sandbox_mode: text,
  model_reasoning_effort: text,
  model_reasoning_summary: text,
  model_verbosity: text,
  model_supports_reasoning_summaries: flag,
  model_context_window: count,
  model_max_output_tokens: count,
  service_tier: text,
  web_search: text,
  developer_instructions: text,
};

function withKnownSummary<Fields extends { model: string | null; model_reasoning_summary: string | null }>(
  fields: Fields,
): Fields {
  const summary = SUMMARIES.find((name) => name === fields.model_reasoning_summary?.toLowerCase()) ?? null;
  // This model takes no other kind of summary.
  const mustBeDetailed = summary !== null && summary !== 'none' && fields.model === 'gpt-5.1-codex-max';
  return { ...fields, model_reasoning_summary: mustBeDetailed ? 'detailed' : summary };
}

const workspaceWrite = section({
  network_access: flag,
  exclude_tmpdir_env_var: flag,
  exclude_slash_tmp: flag,
  writable_roots: list,
});

const profile = section({
  name: text,
  model: text,
  model_provider: text,
  ...modelFields,
  features: map(flag),
  sandbox_workspace_write: workspaceWrite,
}).transform(withKnownSummary);

const mcpServer = section({
  name: text,
  command: text,
  args: list,
  env: textMap,
  url: text,
  bearer_token_env_var: text,
  http_headers: textMap,
  env_http_headers: textMap,
  enabled: flag,
  startup_timeout_sec: count,
  tool_timeout_sec: count,
  default_tools_approval_mode: text,
  /** Kept for the form, and never written into the TOML. */
  bearer_token: text,
});

const otel = section({
  environment: text,
  exporter: text,
  endpoint: text,
  protocol: text,
  headers: textMap,
  log_user_prompt: flag,
}).refine(({ exporter, endpoint }) => !exporter?.startsWith('otlp-') || endpoint !== null, {
  path: ['endpoint'],
  error: 'is required for an OTLP exporter',
});

const schema = section({
  model: text,
  model_provider: text,
  profile: text,
  ...modelFields,
  notify: list,
  features: map(flag),
  notice: map(flag, DEFAULT_NOTICES),
  sandbox_workspace_write: workspaceWrite,
  shell_environment_policy: section({
    inherit: text,
    set: textMap,
    ignore_default_excludes: flag,
    exclude: list,
    include_only: list,
  }),
  profiles: named(profile),
  mcp_servers: named(mcpServer, ({ command, url }) => command !== null || url !== null),
  otel,
  custom_toml: text,
  orchestrator_mcp_enabled: flag.transform((enabled) => enabled ?? true),
}).transform(withKnownSummary);

export type Settings = z.output<typeof schema>;

/** The builder's settings with every key present. Unknown keys are dropped, and a value of the wrong type is refused. */
export function normalizeSettings(input: unknown): Settings {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const issues = groupBy(result.error.issues.slice(0, 20), ({ path }) => ['settings', ...path].join('.'));
  throw new ValidationFailed(
    Object.fromEntries([...issues].map(([field, list]) => [field, list.map(({ message }) => `${field} ${message}`)])),
  );
}
