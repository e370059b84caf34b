import { ApiError } from '@codex-fleet/backend/api-error';
import { clientAddressOf } from '@codex-fleet/backend/client-address';
import type { McpLogResponse } from '@codex-fleet/contracts';
import { Controller, Get, Post, Query, Req, Res } from '@nestjs/common';
import { ApiBody } from '@nestjs/swagger';
import type { Request, Response } from 'express';
import { Config } from '../../platform/config/config';
import { baseUrlOf } from '../../platform/http/caller';
import { LimitQuery } from '../../platform/http/queries';
import { CurrentHost, HostRoute } from '../hosts/host-key.guard';
import type { Host } from '../hosts/host.entity';
import { KeyOptional } from '../hosts/optional-key.guard';
import { rpcError } from './json-rpc';
import { McpService } from './mcp.service';

const ORIGIN_REFUSED = -32099;

@Controller()
export class McpController {
  constructor(
    private readonly config: Config,
    private readonly mcp: McpService,
  ) {}

  /** The MCP endpoint. It takes one JSON-RPC message, or in protocol 2025-03-26 a batch, and answers in plain JSON with no envelope. */
  @Post('mcp')
  @HostRoute()
  @ApiBody({ schema: { type: 'object', example: { jsonrpc: '2.0', id: 1, method: 'tools/list' } } })
  async exchange(@CurrentHost() host: Host, @Req() request: Request, @Res() response: Response): Promise<void> {
    if (!this.allowsOrigin(request)) {
      response.status(403).json(rpcError(ORIGIN_REFUSED, 'Origin not allowed'));
      return;
    }
    const { status, answer } = await this.mcp.handle(
      { host, ip: clientAddressOf(request) },
      request.headers,
      request.body,
    );
    if (answer) response.status(status).json(answer);
    else response.status(status).end();
  }

  /** Refused, which tells an MCP client that there is no event stream. */
  @Get('mcp')
  @KeyOptional()
  noStream(): never {
    throw new ApiError(405, 'Method not allowed', {}, { Allow: 'POST' });
  }

  /** The latest MCP calls. */
  @Get('admin/mcp/logs')
  async log(@Query() { limit }: LimitQuery): Promise<McpLogResponse> {
    return { logs: await this.mcp.log(limit) };
  }

  private allowsOrigin(request: Request): boolean {
    const origin = request.get('origin');
    const baseUrl = baseUrlOf(request);
    return (
      origin === undefined ||
      this.config.env.MCP_ALLOWED_ORIGINS.includes(origin) ||
      (baseUrl !== undefined && origin === new URL(baseUrl).origin)
    );
  }
}
