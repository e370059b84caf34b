import { RolledBack, WriteQueue } from './write-queue';

/** A queue whose transactions fail as scripted once their work has run, and then succeed. */
function queueFailingWith(...failures) {
  const runs = [];
  const queue = new WriteQueue(async (work) => {
    const names = [];
    runs.push(names);
    await work(names);
    if (failures.length > 0) throw failures.shift();
  });
  const submit = (...names) => Promise.allSettled(names.map((name) => queue.submit((tx) => tx.push(name) && name)));
  return { runs, submit };
}

const deadlock = new Error('deadlock');

it('never repeats work whose commit may have gone through', async () => {
  const lost = new Error('connection lost');
  const { runs, submit } = queueFailingWith(lost);
  expect(await submit('a', 'b')).toEqual(Array(2).fill({ status: 'rejected', reason: lost }));
  expect(await submit('c')).toEqual([{ status: 'fulfilled', value: 'c' }]);
  expect(runs).toEqual([['a', 'b'], ['c']]);
});

it('runs each write alone after a rollback, and again after a conflict', async () => {
  const { runs, submit } = queueFailingWith(new RolledBack(deadlock, true), new RolledBack(deadlock, true));
  expect((await submit('a', 'b')).map(({ value }) => value)).toEqual(['a', 'b']);
  expect(runs).toEqual([['a', 'b'], ['a'], ['a'], ['b']]);
});

it('gives up on a conflict that lasts', async () => {
  const { runs, submit } = queueFailingWith(...Array(10).fill(new RolledBack(deadlock, true)));
  expect(await submit('a')).toEqual([{ status: 'rejected', reason: deadlock }]);
  expect(runs).toHaveLength(6);
});

it('bounds the size of a commit, and keeps the order', async () => {
  const names = Array.from({ length: 600 }, (_, n) => `w${n}`);
  const { runs, submit } = queueFailingWith();
  await submit(...names);
  expect([runs.map((run) => run.length), runs.flat()]).toEqual([[256, 256, 88], names]);
});

it('refuses the writes that wait behind a commit that is stuck, and goes on once it ends', async () => {
  jest.useFakeTimers({ doNotFake: ['setImmediate'] });
  const queue = new WriteQueue((work) => work());
  let end;
  const stuck = queue.submit(() => new Promise((resolve) => (end = resolve)));
  await new Promise(setImmediate);
  const behind = jest.fn();
  const refused = queue.submit(behind);
  jest.advanceTimersByTime(10_000);
  jest.useRealTimers();
  await expect(refused).rejects.toThrow('A commit is stuck');
  end('late');
  expect([await stuck, await queue.submit(() => 'next'), behind.mock.calls]).toEqual(['late', 'next', []]);
});
