import { closeServer, listenOnLoopback, Teardown } from '@codex-fleet/testing';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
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
  ['never starts', () => {}, 'http.server.request.start', 100],
  ['never ends', (response) => response.write('{'), 'http.client.response.finish', 1000],
])('gives up on an answer that %s', async (_name, handler, lastEvent, limitMs) => {
  const url = await serve(handler);
  // The clock stands still until the exchange has stalled, so a busy machine cannot run into the earlier limit.
  jest.useFakeTimers();
  teardown.add(() => jest.useRealTimers());
  const stalled = new Promise((resolve) => {
    subscribe(lastEvent, resolve);
    teardown.add(() => unsubscribe(lastEvent, resolve));
  });
  const answer = exchange(url, { method: 'GET', headers: {}, timeoutMs: 100 });
  await stalled;
  jest.advanceTimersByTime(limitMs);
  await expect(answer).rejects.toThrow(`no answer within ${limitMs / 1000} s`);
});
