import { SECOND } from '@codex-fleet/util/time';
import { once } from 'node:events';
import type { Server } from 'node:http';

const PATIENCE = 10 * SECOND;

/**
 * Takes no new connections and waits for the requests under way.
 * @param closed for a server that is handed its connections, the end of the one that accepts them
 */
export async function drain(server: Server, closed: Promise<unknown> = once(server, 'close')): Promise<void> {
  server.close();
  // close() ends only the connections that are idle now. A busy one would be kept alive after its answer.
  const sweep = setInterval(() => server.closeIdleConnections(), 20);
  const deadline = setTimeout(() => server.closeAllConnections(), PATIENCE);
  await closed;
  clearInterval(sweep);
  clearTimeout(deadline);
}
