import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import type { Teardown } from './scratch';

/** Passes connections on to a loopback URL, and breaks them all when told to. */
export async function insertCutter(
  teardown: Teardown,
  target: () => string,
): Promise<{ url: string; cut: () => void }> {
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    const onward = connect(Number(new URL(target()).port), '127.0.0.1');
    for (const end of [socket, onward])
      sockets.add(end.on('error', () => [socket, onward].map((each) => each.destroy())));
    socket.pipe(onward).pipe(socket);
  });
  const cut = () => sockets.forEach((socket) => socket.destroy());
  teardown.add(() => server.close());
  teardown.add(cut);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, cut };
}
