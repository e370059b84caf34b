import { SECOND } from '@codex-fleet/util/time';
import mysql, { type Connection } from 'mysql2';
import { Socket } from 'node:net';
import type { MysqlEndpoint } from './mysql-endpoint';

const PATIENCE_SECONDS = 5;

const silence = () => Object.assign(new Error(`It has not answered for ${PATIENCE_SECONDS} s`), { code: 'ETIMEDOUT' });

/**
 * Fails every query while the server hangs. A time limit on each would not tell that from a long report or
 * migration, so a connection of its own pings the server.
 */
export class MysqlWatch {
  private readonly sockets = new Set<Socket>();
  private readonly timer = setInterval(() => this.tick(), SECOND).unref();
  private probe?: { connection: Connection; socket: Socket };
  /** Ticks and not time, so that a pause of this process is not blamed on the database. */
  private unanswered = 0;
  private hangs = false;

  constructor(private readonly endpoint: MysqlEndpoint) {}

  /** For mysql2's `stream` option. */
  readonly openSocket = (): Socket => {
    if (this.hangs) return new Socket().destroy(silence());
    const socket = this.endpoint.dial();
    this.sockets.add(socket.on('close', () => this.sockets.delete(socket)));
    return socket;
  };

  close(): void {
    clearInterval(this.timer);
    this.dropProbe();
  }

  private tick(): void {
    if (this.unanswered === PATIENCE_SECONDS) {
      this.hangs = true;
      for (const socket of this.sockets) socket.destroy(silence());
      this.dropProbe();
    }
    if (this.unanswered++ === 0) this.ping();
  }

  private ping(): void {
    const probe = (this.probe ??= this.openProbe());
    probe.connection.ping((error) => {
      if (probe !== this.probe) return;
      // A refusal is an answer too, and queries then fail quickly by themselves.
      this.hangs = false;
      this.unanswered = 0;
      if (error) this.dropProbe();
    });
  }

  private openProbe() {
    const socket = this.endpoint.dial().unref();
    const connection = mysql.createConnection({ ...this.endpoint.options, stream: socket });
    return { socket, connection: connection.on('error', () => undefined) };
  }

  /** The next ping connects anew. */
  dropProbe(): void {
    // The connection's own `destroy` only ends its half, and then complains on the console of what still arrives.
    this.probe?.socket.destroy();
    this.probe = undefined;
    this.unanswered = 0;
  }
}
