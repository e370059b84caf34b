import { freePort, type Teardown, waitFor } from '@codex-fleet/testing';
import { TestProcess } from '../../src/process';
import { load, type Traffic } from './load';

const SCRIPT = `require('node:http')
  .createServer((request, response) => {
    const chunks = [];
    request.on('data', (chunk) => chunks.push(chunk)).on('end', () => {
      JSON.parse(Buffer.concat(chunks).toString() || '{}');
      response.setHeader('Content-Type', 'application/json').end('{"bare":true}');
    });
  })
  .listen(process.env.PORT, '127.0.0.1')`;

/** Sends a route's own requests to the bare server. */
export type LoadBareServer = (traffic: Traffic, seconds: number) => ReturnType<typeof load>;

/** Starts a `node:http` server that only parses what it is sent, as a measure of the machine. */
export async function startBareServer(teardown: Teardown): Promise<LoadBareServer> {
  const PORT = await freePort();
  const url = `http://127.0.0.1:${PORT}`;
  new TestProcess(teardown, process.execPath, ['-e', SCRIPT], { env: { PORT } });
  await waitFor('the bare server', () => fetch(url).catch(() => undefined));
  return ({ next }, seconds) => load(url, { next, expected: '"bare":true' }, seconds);
}
