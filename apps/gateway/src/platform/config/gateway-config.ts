import { isLoopbackHost } from '@codex-fleet/backend/addresses';
import { StartupError } from '@codex-fleet/backend/startup-error';
import {
  flag,
  integer,
  matching,
  origins,
  readVariables,
  seconds,
  sharedVariables,
} from '@codex-fleet/backend/variable-kinds';
import { bundledCodex, codexHomeOf } from '@codex-fleet/codex';
import { randomBytes } from 'node:crypto';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { GatewayError } from '../http/gateway-error';

/** What a caller may do only if the gateway was started with `--allow-<power>`. */
export type Permission = 'shell' | 'plugins' | 'login';

export interface GatewayOptions {
  env: NodeJS.ProcessEnv;
  version: string;
  distDir: string;
  /** The workspace, unless `WORKSPACE_ROOTS` names one. */
  cwd: string;
  permissions?: Permission[];
}

const token = matching('at most 512 ASCII characters with no spaces', /^[!-~]{1,512}$/);

const schema = z.object({
  ...sharedVariables(3000),
  CODEX_AUTH_TOKEN: token.optional(),
  WEBUI_TOKEN: token.optional(),
  WEBUI_OPEN: flag.default(false),
  ALLOW_ORIGIN: origins.default([]),
  CODEX_BIN: z.string().optional(),
  CDX_BIN: z.string().optional(),
  WORKSPACE_ROOTS: z.string().optional(),
  CODEX_TIMEOUT: seconds.default(60),
  APPROVAL_TIMEOUT_SECONDS: integer(1, 86_400).default(900),
  ATTACHMENT_RETENTION_DAYS: integer(1, 3650).default(7),
  ATTACHMENT_STORAGE_MIB: integer(1, 10_000_000).default(10_240),
});

export class GatewayConfig {
  readonly env: Readonly<z.output<typeof schema>>;
  readonly token: string;
  readonly codexHome: string;
  readonly codexBin: string;

  constructor(readonly options: GatewayOptions) {
    this.env = readVariables(schema, options.env);
    if (this.env.WEBUI_OPEN && (!isLoopbackHost(this.env.HOST) || this.env.PUBLIC_BASE_URL))
      throw new StartupError('WEBUI_OPEN works only with a loopback HOST, and with no PUBLIC_BASE_URL.');
    this.token = this.env.CODEX_AUTH_TOKEN ?? randomBytes(32).toString('base64url');
    this.codexHome = codexHomeOf(options.env);
    const codex = this.env.CODEX_BIN ?? bundledCodex(options.distDir);
    if (!codex) throw new StartupError('The bundled Codex is not installed for this platform. Set CODEX_BIN.');
    this.codexBin = codex.includes('/') ? resolve(options.cwd, codex) : codex;
  }

  require(permission: Permission, what: string): void {
    if (!this.options.permissions?.includes(permission))
      throw new GatewayError('FORBIDDEN', `${what} needs a gateway that was started with --allow-${permission}`);
  }

  /** A path in the gateway's own part of `CODEX_HOME`. */
  statePath(...names: string[]): string {
    return join(this.codexHome, 'gateway', ...names);
  }
}
