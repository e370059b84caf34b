import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { type Teardown, waitFor } from './scratch';

export interface HeardEvent {
  id: string | undefined;
  event: string | undefined;
  data: unknown;
}

/** Collects a stream of server-sent events. It never reconnects, so a test sees each break. */
export class Subscriber {
  readonly events: HeardEvent[] = [];
  readonly comments: string[] = [];
  isClosed = false;
  private readonly taken = new Set<HeardEvent>();

  private constructor(readonly response: IncomingMessage) {
    let rest = '';
    response.setEncoding('utf8').on('data', (text: string) => {
      const blocks = (rest + text).split('\n\n');
      rest = blocks.pop() ?? '';
      for (const block of blocks) this.read(block);
    });
    response.on('error', () => undefined).on('close', () => (this.isClosed = true));
  }

  static async open(teardown: Teardown, url: string, headers: Record<string, string>): Promise<Subscriber> {
    const request = get(url, { headers, agent: false }).on('error', () => undefined);
    teardown.add(() => request.destroy());
    const [response] = (await once(request, 'response')) as [IncomingMessage];
    if (response.statusCode !== 200) throw new Error(`${url} answered ${String(response.statusCode)}`);
    return new Subscriber(response);
  }

  get names(): HeardEvent['event'][] {
    return this.events.map(({ event }) => event);
  }

  /** The data of the first such event that this has not given before. */
  async next(name: string): Promise<unknown> {
    const heard = await waitFor(name, () => this.events.find((each) => each.event === name && !this.taken.has(each)));
    this.taken.add(heard);
    return heard.data;
  }

  all(name: string): unknown[] {
    return this.events.filter(({ event }) => event === name).map(({ data }) => data);
  }

  private read(block: string): void {
    const field = (name: string) =>
      block
        .split('\n')
        .find((line) => line.startsWith(`${name}: `))
        ?.slice(name.length + 2);
    if (block.startsWith(':')) this.comments.push(block);
    else this.events.push({ id: field('id'), event: field('event'), data: JSON.parse(field('data') ?? '') });
  }
}
