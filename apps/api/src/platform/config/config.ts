import { isLoopbackHost, localUrlOf } from '@codex-fleet/backend/addresses';
import { StartupError } from '@codex-fleet/backend/startup-error';
import type { AdminAccessMode, RunnerStatusResponse } from '@codex-fleet/contracts';
import { join } from 'node:path';
import { type DestinationStream } from 'pino';
import { type Environment, parseEnvironment } from './environment';

export interface ServerOptions {
  env: NodeJS.ProcessEnv;
  version: string;
  distDir: string;
  /** Standard output by default. */
  logTo?: DestinationStream;
}

export class Config {
  readonly env: Readonly<Environment>;
  readonly loopbackOnly: boolean;
  readonly adminAccessMode: AdminAccessMode;
  readonly proxies: { httpProxy: string; httpsProxy: string; noProxy: string };

  readonly runnerMode: RunnerStatusResponse['mode'];

  constructor(readonly variables: NodeJS.ProcessEnv) {
    this.env = parseEnvironment(variables);
    this.loopbackOnly = isLoopbackHost(this.env.HOST);
    this.adminAccessMode =
      this.env.ADMIN_ACCESS_MODE ?? (this.loopbackOnly && !this.env.ADMIN_CLIENT_CA ? 'token' : 'mtls');
    if (this.env.ADMIN_CLIENT_CA && this.adminAccessMode !== 'mtls')
      throw new StartupError('ADMIN_CLIENT_CA counts only with ADMIN_ACCESS_MODE=mtls.');
    this.runnerMode = this.env.AUTH_RUNNER !== 'off' && this.env.AUTH_RUNNER_URL ? 'remote' : this.env.AUTH_RUNNER;
    const either = (name: string) => variables[name.toLowerCase()] ?? variables[name] ?? '';
    this.proxies = { httpProxy: either('HTTP_PROXY'), httpsProxy: either('HTTPS_PROXY'), noProxy: either('NO_PROXY') };
  }

  dataFile(name: string): string {
    return join(this.env.DATA_DIR, name);
  }

  /** Where this machine reaches the server. */
  localUrl(port = this.env.PORT): string {
    return localUrlOf(this.env.HOST, port, this.env.TLS_CERT ? 'https' : 'http');
  }

  consoleUrl(port?: number): string {
    return `${this.env.PUBLIC_BASE_URL ?? this.localUrl(port)}/console/`;
  }
}
