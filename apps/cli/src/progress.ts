import type { Progress } from '@codex-fleet/api/commands';

export const grouped = (count: number): string => count.toLocaleString('en-US');

/** A line for each task. A terminal's line counts up in place, and a log gets another every few seconds. */
export async function withProgress<Result>(work: (progress: Progress) => Promise<Result>): Promise<Result> {
  const { stderr } = process;
  const pauseMs = stderr.isTTY ? 100 : 5000;
  let current = { task: '', line: '', shown: '', shownAt: 0 };
  const show = () => {
    if (current.line !== current.shown) stderr.write(stderr.isTTY ? `\r${current.line}` : `${current.line}\n`);
    current = { ...current, shown: current.line, shownAt: performance.now() };
  };
  const endTask = () => {
    show();
    if (current.line && stderr.isTTY) stderr.write('\n');
  };
  // Without this a signal would skip the exit handlers, which remove what is half written.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(130));
  return work((task, done, total) => {
    if (task !== current.task) {
      endTask();
      current = { task, line: '', shown: '', shownAt: performance.now() };
    }
    const count = [done, total].flatMap((number) => (number === undefined ? [] : grouped(number))).join(' of ');
    current.line = count ? `${task}: ${count}` : `${task}…`;
    if (!count || performance.now() - current.shownAt > pauseMs) show();
  }).finally(endTask);
}
