import { mkdtempSync, rmSync } from 'node:fs';

/** The folder is for its owner only, and goes however the work ends. */
export async function inScratchFolder<Result>(
  prefix: string,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  const folder = mkdtempSync(prefix);
  const remove = () => rmSync(folder, { recursive: true, force: true });
  process.once('exit', remove);
  return work(folder).finally(() => {
    process.off('exit', remove);
    remove();
  });
}
