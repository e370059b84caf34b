import type { Pool, PoolConnection } from 'mysql2';

/** Lets a pool start afresh, so that it looks the database's name up again. */
export class PooledConnections {
  private current = new WeakSet<PoolConnection>();
  private readonly idle = new Set<PoolConnection>();

  constructor(private readonly onConnected?: () => void) {}

  follow(pool: Pool): Pool {
    return pool
      .on('connection', (connection) => {
        const forget = () => this.idle.delete(connection);
        connection.on('error', forget).on('end', forget);
        this.current.add(connection);
        this.onConnected?.();
      })
      .on('acquire', (connection) => this.idle.delete(connection))
      .on('release', (connection) => {
        if (this.current.has(connection)) this.idle.add(connection);
        else connection.destroy();
      });
  }

  /** A connection that is in use finishes its work first. */
  retire(): void {
    this.current = new WeakSet();
    for (const connection of this.idle) connection.destroy();
    this.idle.clear();
  }
}
