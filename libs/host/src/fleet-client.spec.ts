import { closeServer, listenOnLoopback, Teardown } from '@codex-fleet/testing';
import { createServer } from 'node:http';
import { FleetClient, FleetRefused, FleetUnavailable } from './fleet-client';
import { exchange } from './http-exchange';

const teardown = new Teardown();
afterEach(teardown.run);

function serve(handler) {
  const server = createServer((_request, response) => handler(response));
  teardown.add(() => closeServer(server));
  return listenOnLoopback(server);
}

it.each([
  ["the fleet's own 401", FleetRefused, 401, '{"status":"error","message":"Invalid API key"}'],
  ["a proxy's 401", FleetUnavailable, 401, '<h1>Invalid API key</h1>'],
  ["a captive portal's 200", FleetUnavailable, 200, '{"status":"ok"}'],
  ['the kill switch', FleetRefused, 503, '{"status":"error","message":"API disabled by administrator"}'],
  ['a redirect', FleetUnavailable, 302, ''],
  ["the fleet's 500", FleetUnavailable, 500, '{"status":"error","message":"Unexpected error"}'],
  ['an endless answer', FleetUnavailable, 200, Buffer.alloc(65 << 20)],
])('tells a verdict from trouble: %s', async (_name, kind, status, body) => {
  const baseUrl = await serve((response) => response.writeHead(status).end(body));
  await expect(new FleetClient({ baseUrl, apiKey: 'k' }).reportUser({})).rejects.toBeInstanceOf(kind);
});

it.each([
  ['never starts', () => {}, '0.1 s'],
  ['never ends', (response) => response.write('{'), '1 s'],
])('gives up on an answer that %s', async (_name, handler, limit) => {
  await expect(exchange(await serve(handler), { method: 'GET', headers: {}, timeoutMs: 100 })).rejects.toThrow(
    `no answer within ${limit}`,
  );
});
