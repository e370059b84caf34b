import { Teardown, waitFor } from '@codex-fleet/testing';
import { connect } from 'node:net';
import { startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

/** Sends the start of a request, and then nothing. */
function stall({ port }, start) {
  const client = { answer: '', socket: connect(port, '127.0.0.1').on('error', () => undefined) };
  client.socket.on('data', (bytes) => (client.answer += bytes)).write(start);
  teardown.add(() => client.socket.destroy());
  return client;
}

const head = (length) => `POST /auth HTTP/1.1\r\nHost: localhost\r\nContent-Length: ${length}\r\n\r\n`;

it('gives up on headers and bodies that do not arrive', async () => {
  const api = await startApi(teardown);
  const server = api.app.getHttpServer();
  expect(server).toMatchObject({ headersTimeout: 20_000, requestTimeout: 60_000 });
  Object.assign(server, { headersTimeout: 50, requestTimeout: 100 });
  const clients = [stall(api, 'POST /auth HTTP/1.1\r\nHo'), stall(api, `${head(10)}{`)];
  await waitFor('both to be cut off', () => clients.every(({ socket }) => socket.destroyed));
  expect(clients.map(({ answer }) => answer.split('\r')[0])).toEqual(Array(2).fill('HTTP/1.1 408 Request Timeout'));
});

it('holds at most 64 MiB of unfinished bodies, serves ordinary requests meanwhile, and large ones afterwards', async () => {
  const api = await startApi(teardown);
  const host = await api.register();
  const almostAll = Buffer.concat([Buffer.from(head(4 << 20)), Buffer.alloc((4 << 20) - 1, ' ')]);
  const clients = Array.from({ length: 24 }, () => stall(api, almostAll));
  await waitFor('all but 16 to be refused', () => clients.filter(({ socket }) => !socket.destroyed).length <= 16);
  expect((await host.call('POST /usage', { input: 1 })).data.recorded).toBe(1);

  for (const { socket } of clients) socket.destroy();
  const large = `{"input":1}${' '.repeat(4e6)}`;
  await waitFor('room', () =>
    host.call('POST /usage', large).then(
      ({ status }) => status === 200,
      () => false,
    ),
  );
  for (let n = 0; n < 20; n++) expect((await host.call('POST /usage', large)).status).toBe(200);
});
