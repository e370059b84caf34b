import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { type JsonObject, objectOf, parseJsonObject, textOf } from './json';

const LOG_LINES_KEPT = 200;
const METHOD_NOT_FOUND = -32601;

export interface AppServerOptions {
  codex: string;
  cwd: string;
  env: NodeJS.ProcessEnv;
}

/** Codex answered with an error, or ended without answering. */
export class AppServerError extends Error {}

interface Waiter {
  resolve: (result: JsonObject) => void;
  reject: (error: Error) => void;
}

/** A `codex app-server` process, spoken to in lines of JSON. */
export class AppServer {
  /** The end of its standard error. */
  readonly log: string[] = [];
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly closed: Promise<void>;
  /** By the id of a request, or by the method of a notification. */
  private readonly waiters = new Map<number | string, Waiter>();
  private lastId = 0;
  private ending?: AppServerError;

  constructor({ codex, cwd, env }: AppServerOptions) {
    // Its own process group, so that a Ctrl-C meant for us cannot stop it between spending a token and saving the next.
    this.child = spawn(codex, ['app-server'], { cwd, env, detached: true });
    const { stdin, stdout, stderr } = this.child;
    stdin.on('error', () => undefined);
    createInterface(stdout).on('line', (line) => this.receive(parseJsonObject(line) ?? {}));
    createInterface(stderr).on('line', (line) => {
      if (this.log.push(line) > LOG_LINES_KEPT) this.log.shift();
    });
    this.closed = new Promise((resolve) => {
      this.child.on('error', ({ code }: NodeJS.ErrnoException) =>
        this.end(`Codex cannot be started (${String(code)})`),
      );
      this.child.on('close', () => {
        const lastWords = this.log.findLast((line) => line.startsWith('Error: '))?.slice('Error'.length);
        this.end(`Codex ended early${lastWords ?? ''}`);
        resolve();
      });
    });
  }

  get hasEnded(): boolean {
    return this.ending !== undefined;
  }

  /** Must come before any other request. Resolves to Codex's version. */
  async initialize(clientInfo: { name: string; version: string }): Promise<string | undefined> {
    const { userAgent } = await this.request('initialize', { clientInfo, capabilities: { experimentalApi: true } });
    this.send({ method: 'initialized' });
    return /\/(\d\S*)/.exec(textOf(userAgent) ?? '')?.[1];
  }

  request(method: string, params?: object): Promise<JsonObject> {
    const id = ++this.lastId;
    this.send({ id, method, params });
    return this.await(id);
  }

  /** The parameters of the next such notification. Ask for it before sending the request that causes it. */
  notification(method: string): Promise<JsonObject> {
    const next = this.await(method);
    // If that request fails, nobody awaits this.
    next.catch(() => undefined);
    return next;
  }

  /** Fails whatever is still awaited with this message, and resolves once the process is gone and its log is read. */
  kill(message = 'Codex was stopped'): Promise<void> {
    this.end(message);
    this.child.kill('SIGKILL');
    return this.closed;
  }

  private await(key: number | string): Promise<JsonObject> {
    if (this.ending) return Promise.reject(this.ending);
    return new Promise((resolve, reject) => this.waiters.set(key, { resolve, reject }));
  }

  private send(message: object): void {
    this.child.stdin.write(`${JSON.stringify(message)}\n`);
  }

  private receive({ id, method, params, result, error }: JsonObject): void {
    // Codex numbers its own requests apart from ours, so only `method` tells them from replies.
    if (method !== undefined && id !== undefined) {
      this.send({ id, error: { code: METHOD_NOT_FOUND, message: 'This client answers no requests' } });
      return;
    }
    const key = textOf(method) ?? Number(id);
    const waiter = this.waiters.get(key);
    this.waiters.delete(key);
    if (error === undefined) waiter?.resolve(objectOf(params ?? result));
    else waiter?.reject(new AppServerError(textOf(objectOf(error).message) ?? 'Codex gave no reason'));
  }

  private end(message: string): void {
    this.ending ??= new AppServerError(message);
    for (const waiter of this.waiters.values()) waiter.reject(this.ending);
    this.waiters.clear();
  }
}
