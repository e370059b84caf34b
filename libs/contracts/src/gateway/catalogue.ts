import type { Model, SkillMetadata, SnakeCased } from '@codex-fleet/protocol';

export interface ListModelsResponse {
  data: SnakeCased<Model>[];
  next_cursor: string | null;
}

export interface ListSkillsResponse {
  cwd: string;
  data: SnakeCased<SkillMetadata>[];
  /** Skills that did not load. */
  errors: { path: string; message: string }[];
}

export interface ListFoldersResponse {
  /** Its real path. */
  cwd: string;
  /** The names of the folders in it, hidden ones apart. */
  folders: string[];
}
