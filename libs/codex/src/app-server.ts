import { type JsonObject, objectOf, parseJsonObject, textOf } from '@codex-fleet/util/json';
import { splitLines } from '@codex-fleet/util/split-lines';
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';

const LOG_LINES_KEPT = 200;
const MAX_LOG_LINE_BYTES = 64 * 1024;
const MAX_MESSAGE_BYTES = 256 * 1024 * 1024;
/** A command that Codex started may keep its pipes open after it has gone. */
const LAST_OUTPUT_MS = 200;
const METHOD_NOT_FOUND = -32601;
const INTERNAL_ERROR = -32603;

export interface AppServerOptions {
  codex: string;
  args?: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  onNotification?: (method: string, params: JsonObject) => void;
  /** Gives the answer to a request of Codex's, or undefined if the method is unknown. Either way Codex gets a reply. */
  onRequest?: (method: string, params: JsonObject, id: unknown) => Promise<object> | undefined;
  onLog?: (line: string) => void;
}

/** Codex answered with an error, or ended without answering. */
export class AppServerError extends Error {
  /** @param code JSON-RPC's, if Codex answered */
  constructor(
    message: string,
    readonly code?: number,
  ) {
    super(message);
  }
}

interface Waiter {
  resolve: (result: JsonObject) => void;
  reject: (error: Error) => void;
}

/** A `codex app-server` process, spoken to in lines of JSON. */
export class AppServer {
  /** The end of its standard error. */
  readonly log: string[] = [];
  /** Resolves to the reason once the process is gone and its output is read. */
  readonly closed: Promise<string>;
  private readonly child: ChildProcessWithoutNullStreams;
  /** By the id of a request, or by the method of a notification. */
  private readonly waiters = new Map<number | string, Waiter>();
  private lastId = 0;
  private ending?: AppServerError;

  constructor(private readonly options: AppServerOptions) {
    const { codex, args = [], cwd, env } = options;
    // Its own process group, so that a Ctrl-C meant for us cannot stop it between spending a token and saving the next.
    this.child = spawn(codex, ['app-server', ...args], { cwd, env, detached: true });
    const { stdin, stdout, stderr } = this.child;
    stdin.on('error', () => undefined);
    stdout.on('data', splitLines(MAX_MESSAGE_BYTES, this.receive));
    stderr.on('data', splitLines(MAX_LOG_LINE_BYTES, this.note));
    this.closed = new Promise((resolve) => {
      this.child.on('error', ({ code }: NodeJS.ErrnoException) =>
        this.end(`Codex cannot be started (${String(code)})`),
      );
      this.child.on('exit', () => {
        this.killGroup();
        setTimeout(() => [stdout, stderr].map((pipe) => pipe.destroy()), LAST_OUTPUT_MS).unref();
      });
      this.child.on('close', () => {
        const lastWords = this.log.findLast((line) => line.startsWith('Error: '))?.slice('Error'.length);
        resolve(this.end(`Codex ended early${lastWords ?? ''}`));
      });
    });
  }

  get pid(): number | undefined {
    return this.child.pid;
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

  /** Lets Codex save its threads and end its commands, for at most so long. */
  async stop(patienceMs: number, message = 'Codex was stopped'): Promise<void> {
    const deadline = setTimeout(() => void this.kill(), patienceMs);
    this.end(message);
    this.child.stdin.end();
    await this.closed;
    clearTimeout(deadline);
  }

  /** Fails whatever is still awaited with this message. */
  async kill(message = 'Codex was stopped'): Promise<void> {
    this.end(message);
    this.child.kill('SIGKILL');
    await this.closed;
  }

  /** Where `codex` is a launcher, the program itself would otherwise live on. */
  private killGroup(): void {
    try {
      if (this.child.pid) process.kill(-this.child.pid, 'SIGKILL');
    } catch {
      // Nothing is left of the group.
    }
  }

  private await(key: number | string): Promise<JsonObject> {
    if (this.ending) return Promise.reject(this.ending);
    return new Promise((resolve, reject) => this.waiters.set(key, { resolve, reject }));
  }

  private send(message: object): void {
    // Codex drops a line with half a surrogate pair, and would never answer it.
    const json = JSON.stringify(message).replace(/\\(?:ud[89a-f]..|(.))/g, (escape, other) =>
      other ? escape : '\ufffd',
    );
    this.child.stdin.write(`${json}\n`);
  }

  private readonly note = (line = '(a line too long to keep)'): void => {
    if (this.log.push(line) > LOG_LINES_KEPT) this.log.shift();
    this.options.onLog?.(line);
  };

  private readonly receive = (line: string | undefined): void => {
    const { id, method, params, result, error } = parseJsonObject(line ?? '') ?? {};
    const name = textOf(method);
    // Codex numbers its own requests apart from ours, so only `method` tells them from replies.
    if (name && id !== undefined) {
      void this.reply(id, name, objectOf(params));
      return;
    }
    if (name) this.options.onNotification?.(name, objectOf(params));
    const key = name ?? Number(id);
    const waiter = this.waiters.get(key);
    this.waiters.delete(key);
    const { message, code } = objectOf(error);
    if (error === undefined) waiter?.resolve(objectOf(params ?? result));
    else waiter?.reject(new AppServerError(textOf(message) ?? 'Codex gave no reason', Number(code)));
  };

  private async reply(id: unknown, method: string, params: JsonObject): Promise<void> {
    try {
      const result = await this.options.onRequest?.(method, params, id);
      const unknown = { code: METHOD_NOT_FOUND, message: `This client does not answer ${method}` };
      this.send(result ? { id, result } : { id, error: unknown });
    } catch (error) {
      this.send({ id, error: { code: INTERNAL_ERROR, message: (error as Error).message } });
    }
  }

  private end(message: string): string {
    this.ending ??= new AppServerError(message);
    for (const waiter of this.waiters.values()) waiter.reject(this.ending);
    this.waiters.clear();
    return this.ending.message;
  }
}
