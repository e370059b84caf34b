import {
  createServerEnvironment,
  type FakeOpenAi,
  FleetApi,
  REPO_ROOT,
  runnerEnvironment,
  scratchDir,
  type ServerEnvironment,
  type Teardown,
} from '@codex-fleet/testing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TestProcess } from './process';

/** `npm run check:packages` names the command that it has installed. */
const BIN = process.env.TEST_INSTALLED_BIN ?? join(REPO_ROOT, 'bin', 'codex-fleet.mjs');

export const codexFleet = (teardown: Teardown, env: NodeJS.ProcessEnv, ...args: string[]): TestProcess =>
  new TestProcess(teardown, process.execPath, [BIN, ...args], { env });

/** Overrides that start the server from bin/, as a user does. That takes three times as long as the linked one. */
export const AS_SHIPPED = { TEST_LINKED_SERVER: undefined };

function serve(teardown: Teardown, env: ServerEnvironment, flags: string[]): TestProcess {
  if (!env.TEST_LINKED_SERVER) return codexFleet(teardown, env, 'serve', ...flags);
  // A test's server ends before optimised code could pay for itself.
  const args = ['--no-opt', join(REPO_ROOT, 'tools', 'run-linked-server.mjs'), 'serve', ...flags];
  return new TestProcess(teardown, process.execPath, args, { env });
}

/** The built server, in a process of its own. */
export class Fleet extends FleetApi {
  private constructor(
    url: string,
    readonly env: ServerEnvironment,
    readonly process: TestProcess,
    private readonly teardown: Teardown,
  ) {
    super(url, env.ADMIN_TOKEN);
  }

  static async start(teardown: Teardown, openAi: FakeOpenAi, overrides = {}, ...flags: string[]): Promise<Fleet> {
    const env = await createServerEnvironment(teardown);
    return Fleet.startOn(
      teardown,
      { ...env, ...runnerEnvironment(teardown, openAi), HOME: env.DATA_DIR, ...overrides },
      flags,
    );
  }

  static async startOn(teardown: Teardown, env: ServerEnvironment, flags: string[] = []): Promise<Fleet> {
    const server = serve(teardown, { TEST_LINKED_SERVER: process.env.TEST_LINKED_SERVER, ...env }, flags);
    const [, url = ''] = await server.printed(/listening on (\S+)\n/);
    return new Fleet(url, { ...env, PORT: new URL(url).port }, server, teardown);
  }

  /** On MySQL another server on the same database, with its own data folder. SQLite has only the one. */
  async peer(): Promise<Fleet> {
    if (!this.env.DATABASE_URL) return this;
    const AUTH_ENCRYPTION_KEY = readFileSync(join(this.env.DATA_DIR, 'encryption.key'), 'utf8');
    return Fleet.startOn(this.teardown, {
      ...this.env,
      AUTH_ENCRYPTION_KEY,
      PORT: '0',
      DATA_DIR: scratchDir(this.teardown),
    });
  }

  /** After its process has ended, starts it again on the same port and data. */
  startAgain(): Promise<Fleet> {
    return Fleet.startOn(this.teardown, this.env);
  }
}
