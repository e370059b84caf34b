import { freePort, type Teardown, waitFor } from '@codex-fleet/testing';
import { TestProcess } from '../../src/process';
import { load, rawRequest } from './load';

const SCRIPT = `require('node:http')
  .createServer((request, response) => response.setHeader('Content-Type', 'application/json').end('{"bare":true}'))
  .listen(process.env.PORT, '127.0.0.1')`;

/** Starts a `node:http` server that does nothing, as a measure of the machine. Returns the way to load it. */
export async function startBareServer(teardown: Teardown): Promise<(seconds: number) => ReturnType<typeof load>> {
  const PORT = await freePort();
  const url = `http://127.0.0.1:${PORT}`;
  new TestProcess(teardown, process.execPath, ['-e', SCRIPT], { env: { PORT } });
  await waitFor('the bare server', () => fetch(url).catch(() => undefined));
  const request = rawRequest(url, 'GET /');
  return (seconds) => load(url, { next: () => request, expected: '"bare":true' }, seconds);
}
