import { chmodSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import type { Context } from './context';

/** The older wrapper replaces itself with a file that all can read. Outside a home folder, others may be meant to use it. */
export function keepPrivate({ self, terminal }: Context): void {
  const { mode, uid } = statSync(self);
  const isExposed = (mode & 0o007) !== 0 && uid === process.getuid?.();
  if (!isExposed) return;
  if (realpathSync(self).startsWith(`${homedir()}/`)) chmodSync(self, 0o700);
  else
    terminal.info(
      `Every user can read this host's key in ${self}. Run chmod 700 on it, or 750 to share it with its group.`,
    );
}
