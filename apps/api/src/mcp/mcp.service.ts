import type { McpLogEntry } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../audit/audit.service';
import { Database } from '../database/database';
import { HostActivityService } from '../hosts/host-activity.service';
import type { Host } from '../hosts/host.entity';
import { type Access, describeAccess, MCP_ACCESS } from './access-log';
import { answerAll, invalidRequest } from './json-rpc';
import { MemoryServerFactory } from './memory-server.factory';

const MAX_BATCH = 100;

@Injectable()
export class McpService {
  constructor(
    private readonly database: Database,
    private readonly servers: MemoryServerFactory,
    private readonly activity: HostActivityService,
    private readonly audit: AuditService,
  ) {}

  /** Answers one message or a batch. Undefined if they were all notifications. */
  async handle(host: Host, ip: string | undefined, body: unknown): Promise<object | undefined> {
    const messages: unknown[] = Array.isArray(body) ? body : [body];
    if (messages.length === 0 || messages.length > MAX_BATCH)
      return invalidRequest(`a batch holds 1 to ${MAX_BATCH} messages`);

    const answers = await answerAll(this.servers.create(host.id), messages);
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
    const replies = answers.filter((answer) => answer !== undefined);
    return Array.isArray(body) && replies.length > 0 ? replies : replies[0];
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
}
