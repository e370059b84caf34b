import type {
  ListMcpServersResponse,
  McpLoginResponse,
  McpServerSummary,
  SuccessResponse,
} from '@codex-fleet/contracts/gateway';
import { type McpAuthStatus, type McpServerStatus, snakeKeys } from '@codex-fleet/protocol';
import { Controller, Get, Param, Query } from '@nestjs/common';
import { Codex } from '../../platform/codex/codex';
import { redactText } from '../../platform/codex/redact';
import { hasCode } from '../../platform/http/gateway-error';
import { Action, PageDto, SUCCESS } from '../../platform/http/inputs';

const AUTH_STATUSES: Record<McpAuthStatus, McpServerSummary['auth_status']> = {
  bearerToken: 'authenticated',
  oAuth: 'authenticated',
  notLoggedIn: 'unauthenticated',
  unsupported: 'unsupported',
  unknown: 'unsupported',
};

const summaryOf = (server: McpServerStatus): McpServerSummary => ({
  name: server.name,
  tools: snakeKeys(Object.values(server.tools).flatMap((tool) => tool ?? [])),
  resources: snakeKeys(server.resources),
  resource_templates: snakeKeys(server.resourceTemplates),
  auth_status: AUTH_STATUSES[server.authStatus],
  error: server.toolsError && redactText(server.toolsError),
});

@Controller('api/v2/mcp/servers')
export class McpController {
  constructor(private readonly codex: Codex) {}

  /** Pages through the MCP servers, with their tools and resources. The cursor is an offset. */
  @Get()
  async list(@Query() { limit, cursor }: PageDto): Promise<ListMcpServersResponse> {
    try {
      const { data, nextCursor } = await this.codex.request('mcpServerStatus/list', { limit, cursor });
      return { data: data.map(summaryOf), next_cursor: nextCursor };
    } catch (error) {
      if (hasCode(error, 'INVALID_REQUEST') && error.message.includes('exceeds total'))
        return { data: [], next_cursor: null };
      throw error;
    }
  }

  /** Reads the MCP servers from config.toml again. */
  @Action('refresh')
  async refresh(): Promise<SuccessResponse> {
    await this.codex.request('config/mcpServer/reload', undefined);
    return SUCCESS;
  }

  /** Starts signing in to a server. Every stream gets `mcpServer/oauthLogin/completed` at the end. */
  @Action(':name/auth')
  async logIn(@Param('name') name: string): Promise<McpLoginResponse> {
    return { auth_url: (await this.codex.request('mcpServer/oauth/login', { name })).authorizationUrl };
  }
}
