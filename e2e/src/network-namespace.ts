import { scratchDir, type Teardown } from '@codex-fleet/testing';
import { execFile } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { promisify } from 'node:util';
import { TestProcess } from './process';

const IP = ['/usr/sbin/ip', '/sbin/ip', '/usr/bin/ip'].find((path) => existsSync(path)) ?? 'ip';
const ip = (commandLine: string) => promisify(execFile)(IP, commandLine.split(' '));

const FORWARDER = `
  const [port, path] = process.argv.slice(1);
  net
    .createServer((near) => stream.pipeline(near, net.connect(path), near, () => {}))
    .listen(Number(port), '127.0.0.1', () => console.log('forwarding'));
`;

/** A network with one machine, its own loopback, and one cable that leads here and no further. */
export class NetworkNamespace {
  /** Goes before a command, to run it there. */
  readonly launcher: [command: string, ...args: string[]];

  private constructor(
    private readonly teardown: Teardown,
    name: string,
    /** This end of the cable. */
    readonly near: { interface: string; ip: string },
    readonly farIp: string,
  ) {
    this.launcher = [IP, 'netns', 'exec', name];
  }

  /** Undefined where that is not allowed, as without root or Linux. */
  static async create(teardown: Teardown): Promise<NetworkNamespace | undefined> {
    const [second, third] = [randomInt(200, 250), randomInt(256)];
    const [name, subnet] = [`codex-fleet-test-${second}-${third}`, `10.${second}.${third}`];
    const near = { interface: `veth-cf${second}-${third}`, ip: `${subnet}.1` };
    try {
      await ip(`netns add ${name}`);
      teardown.add(() => ip(`netns delete ${name}`));
      await ip(`link add ${near.interface} type veth peer name eth0 netns ${name}`);
      teardown.add(() => ip(`link delete ${near.interface}`));
    } catch {
      return undefined;
    }
    await ip(`address add ${near.ip}/30 dev ${near.interface}`);
    await ip(`link set ${near.interface} up`);
    await ip(`-netns ${name} address add ${subnet}.2/30 dev eth0`);
    for (const link of ['lo', 'eth0']) await ip(`-netns ${name} link set ${link} up`);
    return new NetworkNamespace(teardown, name, near, `${subnet}.2`);
  }

  /** Has a service on this loopback answer on the namespace's too. A socket file is seen from both. */
  async forward(url: string): Promise<void> {
    const [{ port }, path] = [new URL(url), join(scratchDir(this.teardown), 'socket')];
    const server = createServer((far) => pipeline(far, connect(Number(port), '127.0.0.1'), far, () => undefined));
    await once(server.listen(path), 'listening');
    this.teardown.add(() => server.close());
    const [command, ...args] = this.launcher;
    await new TestProcess(this.teardown, command, [...args, process.execPath, '-e', FORWARDER, port, path], {}).printed(
      /forwarding/,
    );
  }
}
