import type { ConfigValues } from '@codex-fleet/contracts/gateway';
import type { JsonObject } from '@codex-fleet/util/json';
import { invalid } from '../../platform/http/gateway-error';

interface Kind {
  /** Completes "… must be". */
  expected: string;
  accepts: (value: unknown) => boolean;
}

const MAX_VALUES = 200;

const oneOf = (...names: string[]): Kind => ({
  expected: `one of ${names.join(', ')}`,
  accepts: (value) => names.some((name) => name === value),
});
const text = (expected: string, pattern: RegExp): Kind => ({
  expected,
  accepts: (value) => typeof value === 'string' && pattern.test(value),
});
const FLAG: Kind = { expected: 'true or false', accepts: (value) => typeof value === 'boolean' };
const TOKENS: Kind = {
  expected: 'a whole number from 1000 up',
  accepts: (value) => Number.isSafeInteger(value) && Number(value) >= 1000,
};
const NAME = text('a name of at most 200 characters', /^[^\s\p{C}]{1,200}$/u);
const REVIEWER = oneOf('user', 'auto_review', 'guardian_subagent');
const APPROVAL_MODE = oneOf('auto', 'prompt', 'writes', 'approve');

/**
 * Codex would write any key at all. Left out on purpose are those that name a program, a file or a URL, which would
 * let a caller run commands outside the sandbox, or send the login elsewhere.
 */
const THREAD_KEYS: Record<string, Kind> = {
  model: NAME,
  review_model: NAME,
  model_reasoning_effort: NAME,
  plan_mode_reasoning_effort: NAME,
  model_reasoning_summary: oneOf('auto', 'concise', 'detailed', 'none'),
  model_verbosity: oneOf('low', 'medium', 'high'),
  model_context_window: TOKENS,
  model_auto_compact_token_limit: TOKENS,
  service_tier: NAME,
  personality: oneOf('none', 'friendly', 'pragmatic'),
  developer_instructions: text('a text of at most 100,000 characters', /^\P{Cs}{0,100000}$/u),
  approval_policy: oneOf('on-request', 'never', 'untrusted'),
  approvals_reviewer: REVIEWER,
  sandbox_mode: oneOf('read-only', 'workspace-write', 'danger-full-access'),
  'sandbox_workspace_write.network_access': FLAG,
  web_search: oneOf('disabled', 'cached', 'indexed', 'live'),
  hide_agent_reasoning: FLAG,
  show_raw_agent_reasoning: FLAG,
};

/** A `*` stands for one name, bare or in double quotes. */
const CONFIG_KEYS: Record<string, Kind> = {
  ...THREAD_KEYS,
  approval_policy: oneOf('on-request', 'never'),
  'mcp_servers.*.enabled': FLAG,
  'apps.*.enabled': FLAG,
  'apps.*.destructive_enabled': FLAG,
  'apps.*.open_world_enabled': FLAG,
  'apps.*.default_tools_enabled': FLAG,
  'apps.*.approvals_reviewer': REVIEWER,
  'apps.*.default_tools_approval_mode': APPROVAL_MODE,
  'apps.*.tools.*.enabled': FLAG,
  'apps.*.tools.*.approvals_reviewer': REVIEWER,
  'apps.*.tools.*.approval_mode': APPROVAL_MODE,
};
const NOT_FOR_ALL_APPS = /^apps\."?_default"?\.(tools\.|default_tools_enabled)/;
const ONE_NAME = String.raw`(?:[\w/-]{1,200}|"[^"\\\p{C}]{1,200}")`;

/** Older names of today's `on-request`. Codex would not start with `auto` in its config. */
const RENAMED_POLICIES: unknown[] = ['auto', 'on-failure'];

function checker(keys: Record<string, Kind>): (values: JsonObject) => ConfigValues {
  const rules = Object.entries(keys).map(([key, kind]) => {
    return { kind, pattern: new RegExp(`^${key.replaceAll('.', '\\.').replaceAll('*', ONE_NAME)}$`, 'u') };
  });
  const check = ([key, given]: [string, unknown]) => {
    const kind = NOT_FOR_ALL_APPS.test(key) ? undefined : rules.find(({ pattern }) => pattern.test(key))?.kind;
    if (!kind) throw invalid(`${key.slice(0, 200)} cannot be set here. These can: ${Object.keys(keys).join(', ')}`);
    const value = key === 'approval_policy' && RENAMED_POLICIES.includes(given) ? 'on-request' : given;
    if (value !== null && !kind.accepts(value)) throw invalid(`${key} must be ${kind.expected}, or null`);
    return [key, value];
  };
  return (values) => {
    const entries = Object.entries(values);
    if (entries.length > MAX_VALUES) throw invalid(`At most ${MAX_VALUES} values can be set at once`);
    return Object.fromEntries(entries.map(check)) as ConfigValues;
  };
}

/** Each gives the values as Codex must get them, or throws for the first that is not allowed. */
export const checkOverrides = checker(THREAD_KEYS);
export const checkConfigValues = checker(CONFIG_KEYS);
