type Kind =
  'text' | 'paragraphs' | 'count' | 'flag' | 'lines' | 'text map' | 'flag map' | 'model' | 'effort' | 'approval';

/** One of the builder's settings. A list of usual values stands for a choice. */
export type FieldSpec = [key: string, label: string, kind: Kind | string[]];

export interface SectionSpec {
  title: string;
  /** The object that holds the fields, unless they are at the top. */
  key?: string;
  fields: FieldSpec[];
}

const MODEL: FieldSpec[] = [
  ['model', 'Model', 'model'],
  ['model_reasoning_effort', 'Reasoning effort', 'effort'],
  ['approval_policy', 'Approvals', 'approval'],
  ['sandbox_mode', 'Sandbox', ['read-only', 'workspace-write', 'danger-full-access']],
  ['web_search', 'Web search', ['disabled', 'cached', 'indexed', 'live']],
  ['service_tier', 'Service tier', ['fast', 'flex']],
  ['developer_instructions', 'Developer instructions', 'paragraphs'],
];

const MODEL_DETAILS: FieldSpec[] = [
  ['model_provider', 'Provider', 'text'],
  ['model_verbosity', 'Verbosity', ['low', 'medium', 'high']],
  ['model_reasoning_summary', 'Reasoning summary', ['auto', 'concise', 'detailed', 'none']],
  ['model_supports_reasoning_summaries', 'Supports summaries', 'flag'],
  ['model_context_window', 'Context window', 'count'],
  ['model_max_output_tokens', 'Maximum output tokens', 'count'],
];

export const BASICS: SectionSpec = { title: 'Model and permissions', fields: MODEL };

/** Today's Codex refuses it, so it is shown only to be cleared. */
export const LEGACY_PROFILE: FieldSpec = ['profile', 'Default profile, which Codex no longer takes', 'text'];

const WORKSPACE_SANDBOX: SectionSpec = {
  title: 'Workspace sandbox',
  key: 'sandbox_workspace_write',
  fields: [
    ['network_access', 'Network access', 'flag'],
    ['exclude_slash_tmp', 'Exclude /tmp', 'flag'],
    ['exclude_tmpdir_env_var', 'Exclude $TMPDIR', 'flag'],
    ['writable_roots', 'Other writable folders', 'lines'],
  ],
};

const FEATURES: FieldSpec = ['features', 'Features', 'flag map'];

export const SECTIONS: SectionSpec[] = [
  { title: 'Model details', fields: MODEL_DETAILS },
  WORKSPACE_SANDBOX,
  {
    title: 'Shell environment',
    key: 'shell_environment_policy',
    fields: [
      ['inherit', 'Inherit', ['all', 'core', 'none']],
      ['ignore_default_excludes', 'Pass on variables that look like secrets', 'flag'],
      ['set', 'Variables to set', 'text map'],
      ['exclude', 'Exclude', 'lines'],
      ['include_only', 'Include only', 'lines'],
    ],
  },
  {
    title: 'Features and notices',
    fields: [
      FEATURES,
      ['notice', 'Notices. The default ones can be turned off, but not removed', 'flag map'],
      ['notify', 'Command to run when a turn ends', 'lines'],
    ],
  },
  {
    title: 'OpenTelemetry',
    key: 'otel',
    fields: [
      ['exporter', 'Exporter', ['none', 'otlp-http', 'otlp-grpc']],
      ['endpoint', 'Endpoint', 'text'],
      ['protocol', 'Protocol', ['binary', 'json']],
      ['environment', 'Environment', 'text'],
      ['log_user_prompt', 'Log prompts', 'flag'],
      ['headers', 'Headers', 'text map'],
    ],
  },
];

export const PROFILE_FIELDS: FieldSpec[] = [['name', 'Name', 'text'], ...MODEL, ...MODEL_DETAILS, FEATURES];
export const PROFILE_SECTIONS: SectionSpec[] = [WORKSPACE_SANDBOX];

export const SERVER_FIELDS: FieldSpec[] = [
  ['name', 'Name', 'text'],
  ['enabled', 'Enabled', 'flag'],
  ['command', 'Command', 'text'],
  ['url', 'Or URL', 'text'],
  ['args', 'Arguments', 'lines'],
  ['env', 'Variables', 'text map'],
  ['http_headers', 'Headers', 'text map'],
  ['env_http_headers', 'Headers from variables', 'text map'],
  ['bearer_token_env_var', 'Variable with its token', 'text'],
  ['default_tools_approval_mode', 'Tool approvals', ['auto', 'prompt', 'approve']],
  ['startup_timeout_sec', 'Start-up timeout, in seconds', 'count'],
  ['tool_timeout_sec', 'Tool timeout, in seconds', 'count'],
];
