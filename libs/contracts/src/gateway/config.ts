/** Values by dotted config.toml key. Null removes a key. */
export type ConfigValues = Record<string, string | number | boolean | null>;

/** Codex's effective config, with `[redacted]` in place of anything that may be a secret. */
export type ConfigResponse = Record<string, unknown>;

export interface WriteConfigRequest {
  key: string;
  value: ConfigValues[string];
}

export interface WriteConfigBatchRequest {
  values: ConfigValues;
}

export interface ToolApprovalSettings {
  enabled?: boolean | null;
  approval_mode?: string | null;
  approvals_reviewer?: string | null;
}

export interface AppSettings {
  enabled?: boolean | null;
  destructive_enabled?: boolean | null;
  open_world_enabled?: boolean | null;
  default_tools_enabled?: boolean | null;
  approvals_reviewer?: string | null;
  default_tools_approval_mode?: string | null;
  tools?: Record<string, ToolApprovalSettings | undefined> | null;
}

export interface AppSettingsResponse {
  /** By app id. `_default` holds for an app that does not say. */
  apps: Record<string, AppSettings | null | undefined>;
}
