const FRAMES = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const live = process.stderr.isTTY;

/** @param {string} text */
export const done = (text) => process.stderr.write(`✓ ${text}\n`);

/**
 * Shows that `work` is under way and for how long: a spinner on a terminal, a line now and then elsewhere.
 * @template T
 * @param {string} label
 * @param {() => Promise<T>} work
 * @param {(result: T) => string} [outcome] replaces the label at the end
 */
export async function step(label, work, outcome = () => label) {
  const startedAt = Date.now();
  const elapsed = () => `${Math.round((Date.now() - startedAt) / 1000)} s`;
  let frame = 0;
  const show = () => {
    process.stderr.write(
      live ? `\r\x1b[K${FRAMES[frame++ % FRAMES.length]} ${label} (${elapsed()})` : `… ${label} (${elapsed()})\n`,
    );
  };

  show();
  const timer = setInterval(show, live ? 100 : 15_000);
  const result = await work().finally(() => {
    clearInterval(timer);
    if (live) process.stderr.write('\r\x1b[K');
  });
  done(`${outcome(result)} (${elapsed()})`);
  return result;
}
