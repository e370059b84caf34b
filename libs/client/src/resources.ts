import type * as Api from '@codex-fleet/contracts/gateway';
import { type Connection, route } from './connection';

export class Attachments {
  constructor(private readonly connection: Connection) {}

  upload(content: Blob, filename: string): Promise<Api.AttachmentResponse> {
    const form = new FormData();
    form.append('file', content, filename);
    return this.connection.send('POST', '/api/v1/attachments', form);
  }

  async download(attachmentId: string): Promise<Blob> {
    return (await this.connection.open(route`/api/v1/attachments/${attachmentId}`)).blob();
  }
}

export class Config {
  constructor(private readonly connection: Connection) {}

  read(): Promise<Api.ConfigResponse> {
    return this.connection.get('/api/v2/config');
  }

  /** All or none. Null removes a key. */
  write(values: Api.ConfigValues): Promise<Api.SuccessResponse> {
    return this.connection.send('PATCH', '/api/v2/config', { values });
  }

  readApps(): Promise<Api.AppSettingsResponse> {
    return this.connection.get('/api/v2/apps/settings');
  }

  writeApp(appId: string, settings: Api.AppSettings): Promise<Api.AppSettingsResponse> {
    return this.connection.send('PATCH', route`/api/v2/apps/${appId}/settings`, settings);
  }
}

export class Mcp {
  constructor(private readonly connection: Connection) {}

  list(query?: Api.PageQuery): Promise<Api.ListMcpServersResponse> {
    return this.connection.get('/api/v2/mcp/servers', query);
  }

  refresh(): Promise<Api.SuccessResponse> {
    return this.connection.send('POST', '/api/v2/mcp/servers/refresh');
  }

  logIn(name: string): Promise<Api.McpLoginResponse> {
    return this.connection.send('POST', route`/api/v2/mcp/servers/${name}/auth`);
  }
}

export class Account {
  constructor(private readonly connection: Connection) {}

  read(): Promise<Api.CodexAccountResponse> {
    return this.connection.get('/api/v2/account');
  }

  rateLimits(): Promise<Api.RateLimitsResponse> {
    return this.connection.get('/api/v2/account/rate-limits');
  }

  usage(): Promise<Api.AccountUsageResponse> {
    return this.connection.get('/api/v2/account/usage');
  }

  consumeReset(request: Api.ConsumeResetRequest): Promise<Api.ConsumeResetResponse> {
    return this.connection.send('POST', '/api/v2/account/reset-credits/consume', request);
  }

  sendNudgeEmail(request: Api.NudgeEmailRequest): Promise<Api.NudgeEmailResponse> {
    return this.connection.send('POST', '/api/v2/account/nudge-email', request);
  }
}

export class ExternalAgents {
  constructor(private readonly connection: Connection) {}

  detect(request: Api.DetectImportsRequest): Promise<Api.DetectImportsResponse> {
    return this.connection.send('POST', '/api/v2/external-agents/detect', request);
  }

  startImport(request: Api.StartImportRequest): Promise<Api.StartImportResponse> {
    return this.connection.send('POST', '/api/v2/external-agents/imports', request);
  }

  readImport(importId: string): Promise<Api.ImportProgress> {
    return this.connection.get(route`/api/v2/external-agents/imports/${importId}`);
  }

  listImports(): Promise<Api.ImportHistoryResponse> {
    return this.connection.get('/api/v2/external-agents/imports');
  }
}

export class Memory {
  constructor(private readonly connection: Connection) {}

  list(query?: Api.MemoryQuery): Promise<Api.MemoryResponse> {
    return this.connection.get('/api/v2/memory', query);
  }

  add(request: Api.MemoryFactRequest): Promise<Api.MemoryResponse> {
    return this.connection.send('POST', '/api/v2/memory', request);
  }

  remove(request: Api.MemoryFactRequest): Promise<Api.MemoryResponse> {
    return this.connection.send('DELETE', '/api/v2/memory', request);
  }
}
