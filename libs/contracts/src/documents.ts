import type { WireTime } from './envelope';

export const MAX_DOCUMENT_LENGTH = 1_000_000;

/** Such a name cannot lead out of its folder. */
export const SLASH_COMMAND_NAME = /^(?!\.$)(?!.*\.\.)[\w.-]{1,255}$/;

/** As a `base_sha256`: save only if there is no such document yet. */
export const NO_DOCUMENT = '0'.repeat(64);

export interface StoreSlashCommandRequest {
  filename: string;
  prompt: string;
  /** The hash of the version that was edited. If the fleet now has another, the answer is a 409. */
  base_sha256?: string;
  /** With `base_sha256`, a host's old copy of a retired command leaves it retired, unless this is set. */
  revive?: boolean;
}

export interface Missing {
  status: 'missing';
}

export interface DocumentFacts {
  sha256: string;
  updated_at: WireTime;
  size_bytes: number;
}

export type SaveStatus = 'created' | 'updated' | 'unchanged';

export interface RetrievedDocument extends DocumentFacts {
  status: 'updated' | 'unchanged';
  /** Left out when the caller's `sha256` matches. */
  content?: string;
}

export interface RetrievedConfig extends RetrievedDocument {
  /** Of the fleet's config, before it was baked for this host. */
  base_sha256: string;
}

export interface SavedDocument extends DocumentFacts {
  status: SaveStatus;
}

/** The builder's settings in their normal form, with every key present. */
export type ConfigSettings = Record<string, unknown>;

export interface DocumentContent extends DocumentFacts {
  status: 'ok';
  content: string;
  /** For the config only. */
  settings?: ConfigSettings;
  /** Changes with any setting, even one that leaves the TOML as it is. */
  settings_sha256?: string;
}

export interface RenderedConfig {
  content: string;
  sha256: string;
  size_bytes: number;
  settings: ConfigSettings;
}

export interface SavedConfig extends SavedDocument, RenderedConfig {
  /** Keys that Codex does not know, and the like, in whole sentences. */
  warnings: string[];
  settings_sha256: string;
}

export type RetrieveAgentsResponse = RetrievedDocument | Missing;
export type RetrieveConfigResponse = RetrievedConfig | Missing;
export type DocumentResponse = DocumentContent | Missing;

export interface SlashCommandInfo {
  id: number;
  filename: string;
  sha256: string;
  /** Changes with the labels too. */
  version_sha256: string;
  description: string | null;
  argument_hint: string | null;
  updated_at: WireTime;
  deleted_at: WireTime | null;
}

export interface SlashCommand extends SlashCommandInfo {
  prompt: string;
}

export interface SlashCommandsResponse {
  commands: SlashCommandInfo[];
}

export interface RetrievedSlashCommand extends SlashCommandInfo {
  status: 'updated' | 'unchanged';
  prompt?: string;
}

export type RetrieveSlashCommandResponse = RetrievedSlashCommand | { status: 'missing'; filename: string };

export interface SavedSlashCommand extends SlashCommandInfo {
  status: SaveStatus;
}

export interface DocumentVersionInfo extends DocumentFacts {
  id: number;
  kind: 'agents' | 'config' | 'slash';
  name: string;
  author: string;
  source_host_id: number | null;
  /** This version is a slash command's retirement. */
  retired: boolean;
}

export interface DocumentVersion extends DocumentVersionInfo {
  content: string;
  settings?: ConfigSettings;
}

export interface ErasedHistoryResponse {
  /** How many versions are gone. */
  erased: number;
}

export interface DocumentHistoryResponse {
  versions: DocumentVersionInfo[];
}
