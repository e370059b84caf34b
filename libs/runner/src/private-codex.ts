import {
  AppServer,
  AppServerError,
  type AuthJson,
  authJsonPath,
  configTomlPath,
  parseAuthJson,
} from '@codex-fleet/codex';
import { tableAt, type TomlTable, writeToml } from '@codex-fleet/util/toml';
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { Homes } from './homes';

const START_SECONDS = 30;
const MISSING = 'Codex is not installed for this platform. Install codex-fleet again, with its optional dependencies';

/** How to reach the outside. Never `CODEX_HOME`, a credential, or anything else of the server's. */
const INHERITED =
  /^(PATH|(https?|all|no)_proxy|(HTTPS?|ALL|NO)_PROXY|SSL_CERT_(FILE|DIR)|CODEX_CA_CERTIFICATE|CODEX_\w+_(URL|URL_OVERRIDE|ISSUER))$/;

const FEATURES_OFF = { plugins: false, apps: false, shell_tool: false, shell_snapshot: false };

export interface PrivateCodexOptions {
  /** Undefined if there is none, which then fails each task rather than the start. */
  codex: string | undefined;
  /** Holds the homes. */
  root: string;
  env: NodeJS.ProcessEnv;
  config: TomlTable;
  clientVersion: string;
}

export interface Task {
  auth?: AuthJson;
  config?: TomlTable;
  env?: NodeJS.ProcessEnv;
  /** Counted from when Codex has started. */
  seconds: number;
  stopping?: AbortSignal;
}

export interface Session {
  server: AppServer;
  codexVersion: string | undefined;
}

export function loginIn(home: string): AuthJson | undefined {
  const path = authJsonPath(home);
  return existsSync(path) ? parseAuthJson(readFileSync(path)) : undefined;
}

export const writeLogin = (home: string, auth: AuthJson): void =>
  writeFileSync(authJsonPath(home), JSON.stringify(auth), { mode: 0o600 });

/** Runs real Codex, shut off from the user's own Codex and from the server's secrets. */
export class PrivateCodex {
  readonly homes: Homes;

  constructor(private readonly options: PrivateCodexOptions) {
    this.homes = new Homes(options.root);
  }

  async inTemporaryHome<Result>(task: (home: string) => Promise<Result>): Promise<Result> {
    const name = randomUUID();
    try {
      return await this.homes.use(name, task);
    } finally {
      this.homes.remove(name);
    }
  }

  /** Codex has ended by the time this settles. */
  async talk<Result>(home: string, task: Task, work: (session: Session) => Promise<Result>): Promise<Result> {
    const { codex, config, clientVersion } = this.options;
    if (!codex) throw new AppServerError(MISSING);
    task.stopping?.throwIfAborted();
    writeConfig(home, {
      analytics: { enabled: false },
      ...config,
      features: { ...FEATURES_OFF, ...tableAt(config, 'features') },
      cli_auth_credentials_store: 'file',
      ...task.config,
    });
    if (task.auth) writeLogin(home, task.auth);

    const server = new AppServer({ codex, cwd: home, env: { ...this.envFor(home), ...task.env } });
    const allow = (seconds: number) =>
      setTimeout(() => void server.kill(`Codex got no answer within ${seconds} s`), seconds * 1000);
    const stop = () => void server.kill();
    task.stopping?.addEventListener('abort', stop);
    let deadline = allow(START_SECONDS);
    try {
      const codexVersion = await server.initialize({ name: 'codex_fleet', version: clientVersion });
      clearTimeout(deadline);
      deadline = allow(task.seconds);
      return await work({ server, codexVersion });
    } finally {
      clearTimeout(deadline);
      task.stopping?.removeEventListener('abort', stop);
      await server.kill();
    }
  }

  /** Runs a command on this config alone. Resolves to Codex's complaint, or to undefined if it succeeds. */
  complaintOf(home: string, config: TomlTable, args: string[]): Promise<string | undefined> {
    writeConfig(home, config);
    return this.run(home, args, START_SECONDS);
  }

  /** The same for the login in a home that has been talked in. */
  loginError(home: string, { seconds, stopping }: Task): Promise<string | undefined> {
    return this.run(home, ['login', 'status'], seconds, stopping);
  }

  private run(home: string, args: string[], seconds: number, signal?: AbortSignal): Promise<string | undefined> {
    const { codex } = this.options;
    if (!codex) return Promise.reject(new AppServerError(MISSING));
    const options = {
      cwd: home,
      env: this.envFor(home),
      timeout: seconds * 1000,
      killSignal: 'SIGKILL' as const,
      signal,
    };
    return new Promise((resolve, reject) => {
      execFile(codex, args, options, (error, _stdout, stderr) => {
        const errorText = /^Error(?: checking login status)?: ([^]*)/m.exec(stderr)?.[1];
        if (!error || errorText) resolve(error ? errorText?.replaceAll(`${home}/`, '').trim() : undefined);
        else reject(new AppServerError(`Codex gave no verdict (${String(error.code ?? error.signal)})`));
      }).stdin?.end();
    });
  }

  /** The variables by which Codex reaches the outside. */
  get network(): NodeJS.ProcessEnv {
    return Object.fromEntries(Object.entries(this.options.env).filter(([name]) => INHERITED.test(name)));
  }

  private envFor(home: string): NodeJS.ProcessEnv {
    return { ...this.network, HOME: home, CODEX_HOME: home, NO_COLOR: '1' };
  }
}

const writeConfig = (home: string, config: TomlTable): void =>
  writeFileSync(configTomlPath(home), writeToml(config), { mode: 0o600 });
