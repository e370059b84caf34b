import { LOGGER, type Logger } from '@codex-fleet/backend/logger';
import { StartupError } from '@codex-fleet/backend/startup-error';
import { AppServer, type AppServerError } from '@codex-fleet/codex';
import { type Notifications, NOTIFICATIONS, type Requests, type ServerRequests } from '@codex-fleet/protocol';
import type { JsonObject } from '@codex-fleet/util/json';
import { MINUTE, SECOND } from '@codex-fleet/util/time';
import { Inject, Injectable } from '@nestjs/common';
import { EventEmitter, once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { GatewayConfig } from '../config/gateway-config';
import { Workspace } from '../config/workspace';
import { GatewayError } from '../http/gateway-error';
import { redactText } from './redact';
import { refusalOf } from './refusals';
import { requireSupportedCodex } from './require-supported-codex';

const FIRST_PAUSE = 250;
const LONGEST_PAUSE = 30 * SECOND;
/** A Codex that lived this long starts the pauses from the shortest again. */
const HEALTHY_AFTER = MINUTE;
const WAIT_FOR_RESTART = 5 * SECOND;
const START_PATIENCE = 30 * SECOND;
const STOP_PATIENCE = 5 * SECOND;
/** When the gateway lets go of a thread. Only a thread that is loaded afresh takes new settings. */
const UNLOAD_AT_ONCE = ['-c', 'thread_unload_delay_secs=0'];
/** With these, a command in a thread could call the gateway and approve itself. */
const WITHHELD = ['CODEX_AUTH_TOKEN', 'WEBUI_TOKEN'];
/** The gateway's own, which would move a development server that a thread starts onto the gateway's port. */
const OWN = ['HOST', 'PORT'];

export type Notification = {
  [Method in keyof Notifications]: { method: Method; params: Notifications[Method] };
}[keyof Notifications];

export type Call = <Method extends keyof Requests>(
  method: Method,
  params: Requests[Method]['params'],
) => Promise<Requests[Method]['result']>;

type Answerer<Method extends keyof ServerRequests> = (
  params: ServerRequests[Method]['params'],
  requestId: unknown,
) => Promise<ServerRequests[Method]['result']>;

interface SetUp {
  /** For each start. */
  args: string[];
  /** Asked at each start for what only that one gets. */
  extras?: () => { args: string[]; env: NodeJS.ProcessEnv };
  /** Done before any other request. */
  prepare?: (call: Call) => Promise<void>;
}

interface CodexEvents {
  notification: [Notification];
  /** Every thread is unloaded, and nothing that was awaited will come. */
  down: [reason: string];
  up: [];
  stderr: [line: string];
}

/** The one `codex app-server` behind the gateway. It is started again whenever it ends. */
@Injectable()
export class Codex extends EventEmitter<CodexEvents> {
  version?: string;
  readonly setUp: SetUp = { args: [] };
  private readonly answerers = new Map<string, (params: JsonObject, id: unknown) => Promise<object>>();
  private process?: AppServer;
  private isReady = false;
  private whyDown = 'Codex has not started';
  private pause = FIRST_PAUSE;
  private restart?: NodeJS.Timeout;
  private isSupervised = false;

  constructor(
    private readonly config: GatewayConfig,
    private readonly workspace: Workspace,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {
    super();
    // Every request that waits for a restart listens.
    this.setMaxListeners(0);
  }

  /** Undefined while it is down. */
  get pid(): number | undefined {
    return this.isReady ? this.process?.pid : undefined;
  }

  async start(): Promise<void> {
    try {
      mkdirSync(this.config.codexHome, { recursive: true, mode: 0o700 });
      await this.launch();
    } catch (error) {
      if (error instanceof StartupError) throw error;
      throw new StartupError(`${redactText((error as Error).message)} (with CODEX_HOME ${this.config.codexHome}).`);
    }
    this.isSupervised = true;
  }

  async stop(): Promise<void> {
    this.isSupervised = false;
    clearTimeout(this.restart);
    await this.process?.stop(STOP_PATIENCE);
  }

  /** Stops Codex, which is then started as after any other end. Requests wait for that. */
  async startAgain(reason: string): Promise<void> {
    this.pause = FIRST_PAUSE;
    await this.process?.stop(STOP_PATIENCE, reason);
  }

  readonly request: Call = async (method, params) => this.callOn(await this.ready())(method, params);

  /** For a method whose parameters and result the gateway only carries. */
  async relay(method: string, params: object): Promise<JsonObject> {
    return this.send(await this.ready(), method, params);
  }

  /** Resolves to false if Codex ends first, or takes too long. */
  whenHeard(test: (notification: Notification) => boolean): Promise<boolean> {
    return new Promise((resolve) => {
      const end = (isHeard: boolean) => {
        clearTimeout(deadline);
        this.off('notification', onNotification).off('down', giveUp);
        resolve(isHeard);
      };
      const onNotification = (notification: Notification) => test(notification) && end(true);
      const giveUp = () => end(false);
      const deadline = setTimeout(giveUp, this.config.env.CODEX_TIMEOUT * SECOND);
      this.on('notification', onNotification).on('down', giveUp);
    });
  }

  /** A request of Codex's that nothing answers gets an error. */
  answer<Method extends keyof ServerRequests>(method: Method, answerer: Answerer<Method>): void {
    this.answerers.set(method, (params, id) => answerer(params as ServerRequests[Method]['params'], id));
  }

  private async launch(): Promise<void> {
    const { options, codexBin, codexHome } = this.config;
    const inherited = Object.entries(options.env).filter(([name]) => ![...WITHHELD, ...OWN].includes(name));
    const extras = this.setUp.extras?.();
    const server = new AppServer({
      codex: codexBin,
      args: [...UNLOAD_AT_ONCE, ...this.setUp.args, ...(extras?.args ?? [])],
      cwd: this.workspace.home,
      env: { ...Object.fromEntries(inherited), ...extras?.env, CODEX_HOME: codexHome },
      onNotification: (method, params) => this.onNotification(method, params),
      onRequest: (method, params, id) => this.answerers.get(method)?.(params, id),
      onLog: (line) => this.emit('stderr', line),
    });
    this.process = server;
    const startedAt = performance.now();
    void server.closed.then((reason) => this.mourn(redactText(reason), performance.now() - startedAt));

    const deadline = setTimeout(() => void server.kill('Codex did not start in time'), START_PATIENCE);
    try {
      this.version = await server.initialize({ name: 'codex_fleet_gateway', version: options.version });
      requireSupportedCodex(this.version, codexBin);
      await this.setUp.prepare?.(this.callOn(server));
    } catch (error) {
      await server.kill((error as Error).message);
      throw error;
    } finally {
      clearTimeout(deadline);
    }
    this.isReady = !server.hasEnded;
    if (this.isReady) this.emit('up');
  }

  private mourn(reason: string, lifetime: number): void {
    [this.isReady, this.whyDown] = [false, reason];
    this.emit('down', reason);
    if (!this.isSupervised) return;
    if (lifetime > HEALTHY_AFTER) this.pause = FIRST_PAUSE;
    this.logger.warn({ reason, pause_ms: this.pause }, 'Codex ended, and will be started again');
    // A failed start comes back here.
    this.restart = setTimeout(() => void this.launch().catch(() => undefined), this.pause);
    this.pause = Math.min(2 * this.pause, LONGEST_PAUSE);
  }

  private onNotification(method: string, params: JsonObject): void {
    try {
      if (NOTIFICATIONS.includes(method)) this.emit('notification', { method, params } as Notification);
    } catch (err) {
      // Another version of Codex may send another shape, which must not end the gateway.
      this.logger.error({ err, method }, "Could not read a notification of Codex's");
    }
  }

  private async ready(): Promise<AppServer> {
    const usable = () => (this.isReady && !this.process?.hasEnded ? this.process : undefined);
    if (!usable() && this.isSupervised)
      await once(this, 'up', { signal: AbortSignal.timeout(WAIT_FOR_RESTART) }).catch(() => undefined);
    const server = usable();
    if (!server) throw new GatewayError('CODEX_UNAVAILABLE', this.whyDown, { 'Retry-After': '5' });
    return server;
  }

  private callOn(server: AppServer): Call {
    return <Method extends keyof Requests>(method: Method, params: Requests[Method]['params']) =>
      this.send(server, method, params) as Promise<Requests[Method]['result']>;
  }

  private send(server: AppServer, method: string, params: object | undefined): Promise<JsonObject> {
    const seconds = this.config.env.CODEX_TIMEOUT;
    return new Promise((resolve, reject) => {
      const deadline = setTimeout(() => {
        reject(new GatewayError('CODEX_TIMEOUT', `Codex did not answer ${method} within ${seconds} s`));
        this.killIfWedged(server);
      }, seconds * SECOND);
      void server
        .request(method, params)
        .then(resolve, (error: unknown) => reject(refusalOf(error as AppServerError, params)))
        .finally(() => clearTimeout(deadline));
    });
  }

  /** One slow request may be the network's fault. A Codex that cannot even list its threads is of no more use. */
  private killIfWedged(server: AppServer): void {
    const timeout = Math.min(this.config.env.CODEX_TIMEOUT, 10) * SECOND;
    const deadline = setTimeout(() => void server.kill('Codex stopped answering'), timeout);
    const spare = () => clearTimeout(deadline);
    server.request('thread/loaded/list', { limit: 1 }).then(spare, spare);
  }
}
