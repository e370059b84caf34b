import type { Resource, ResourceTemplate, SnakeCased, Tool } from '@codex-fleet/protocol';
import type { Page } from './common';

export interface McpServerSummary {
  name: string;
  tools: SnakeCased<Tool>[];
  resources: SnakeCased<Resource>[];
  resource_templates: SnakeCased<ResourceTemplate>[];
  auth_status: 'authenticated' | 'unauthenticated' | 'unsupported';
  /** Why its tools could not be listed. */
  error: string | null;
}

export type ListMcpServersResponse = Page<McpServerSummary>;

export interface McpLoginResponse {
  auth_url: string;
}
