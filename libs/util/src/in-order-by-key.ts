import { InOrder } from './in-order';

/** An `InOrder` for each key, kept only while that key has work. */
export class InOrderByKey {
  private readonly queues = new Map<string, { order: InOrder; length: number }>();

  run<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    const queue = this.queues.get(key) ?? { order: new InOrder(), length: 0 };
    this.queues.set(key, queue);
    queue.length++;
    return queue.order.run(work).finally(() => {
      if (--queue.length === 0) this.queues.delete(key);
    });
  }
}
