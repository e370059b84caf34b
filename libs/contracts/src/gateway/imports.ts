import type {
  ExternalAgentConfigDetectResponse,
  ExternalAgentConfigImportHistoriesReadResponse,
  ExternalAgentConfigImportTypeResult,
  ExternalAgentConfigMigrationItemType,
  SnakeCased,
} from '@codex-fleet/protocol';

export interface DetectImportsRequest {
  include_home?: boolean;
  cwds?: string[];
}

export type DetectImportsResponse = SnakeCased<ExternalAgentConfigDetectResponse>;

export interface MigrationChoice {
  item_type: ExternalAgentConfigMigrationItemType;
  /** Null for the home folder. */
  cwd?: string | null;
  /** As detected. Sessions, plugins and memories can be left out of it. */
  details?: object | null;
}

export interface StartImportRequest {
  /** Items as detection gave them. */
  migration_items: MigrationChoice[];
  /** The product that they come from, such as `claude-code`. */
  source?: string;
}

export interface StartImportResponse {
  import_id: string;
}

export interface ImportProgress {
  import_id: string;
  /** `failed`: Codex ended first. */
  status: 'running' | 'completed' | 'failed';
  item_type_results: SnakeCased<ExternalAgentConfigImportTypeResult>[];
}

export type ImportHistoryResponse = SnakeCased<ExternalAgentConfigImportHistoriesReadResponse>;
