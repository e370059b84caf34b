import type { McpLogEntry } from '@codex-fleet/contracts';
import { objectOf } from '@codex-fleet/util/json';
import { Injectable } from '@nestjs/common';
import type { IncomingHttpHeaders } from 'node:http';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import { HostActivityService } from '../hosts/host-activity.service';
import type { Host } from '../hosts/host.entity';
import { type Access, describeAccess, MCP_ACCESS } from './access-log';
import { BadJson } from './bad-json';
import { answerAll, invalidRequest, parseError, unsupportedVersion } from './json-rpc';
import { MemoryServerFactory } from './memory-server.factory';
import { answerPerRequest } from './per-request';
import { dialectOf } from './protocol-versions';

const MAX_BATCH = 100;

interface Caller {
  host: Host;
  ip: string | undefined;
}

interface Reply {
  status: number;
  /** Absent if there were only notifications. */
  answer?: object;
}

@Injectable()
export class McpService {
  constructor(
    private readonly database: Database,
    private readonly servers: MemoryServerFactory,
    private readonly activity: HostActivityService,
    private readonly audit: AuditService,
  ) {}

  /** Answers one message or a batch, by the rules of the caller's protocol version. */
  async handle(caller: Caller, headers: IncomingHttpHeaders, body: unknown): Promise<Reply> {
    if (body instanceof BadJson) return this.logged(caller, {}, { status: 400, answer: parseError(body.problem) });
    const version = headers['mcp-protocol-version']?.toString();
    const dialect = dialectOf(version, body);
    if (dialect === 'unsupported')
      return this.logged(caller, body, { status: 400, answer: unsupportedVersion(String(version), objectOf(body).id) });
    if (Array.isArray(body) && dialect !== 'batches')
      return this.logged(caller, body, {
        status: 400,
        answer: invalidRequest(`protocol ${String(version)} has no batches`),
      });

    const createServer = () => this.servers.create(caller.host.id);
    if (dialect === 'per request')
      return this.logged(caller, body, await answerPerRequest(createServer, headers, body));

    const messages: unknown[] = Array.isArray(body) ? body : [body];
    if (messages.length === 0 || messages.length > MAX_BATCH)
      return { status: 200, answer: invalidRequest(`a batch holds 1 to ${MAX_BATCH} messages`) };
    const answers = await answerAll(createServer(), messages);
    await this.record(caller, messages, answers);
    const replies = answers.filter((answer) => answer !== undefined);
    return replies.length > 0 ? { status: 200, answer: Array.isArray(body) ? replies : replies[0] } : { status: 202 };
  }

  async log(limit: number): Promise<McpLogEntry[]> {
    const events = await this.audit.recent(limit, MCP_ACCESS);
    return events.map(({ id, host_id, details, created_at }) => ({
      id,
      host_id,
      ...(JSON.parse(details ?? '{}') as Access),
      created_at,
    }));
  }

  private async logged(caller: Caller, message: unknown, reply: Reply): Promise<Reply> {
    await this.record(caller, [message], [reply.answer]);
    return reply;
  }

  private async record({ host, ip }: Caller, messages: unknown[], answers: (object | undefined)[]): Promise<void> {
    await this.database.write((tx) => {
      for (const [index, message] of messages.entries()) {
        this.audit.record(tx, MCP_ACCESS, host.id, {
          host_fqdn: host.fqdn,
          client_ip: ip ?? null,
          ...describeAccess(message, answers[index]),
        });
      }
      return this.activity.slideWindow(tx, host);
    });
  }
}
