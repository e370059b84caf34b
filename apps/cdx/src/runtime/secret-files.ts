// cdx holds the host's key, and auth.json the login. These keep both from other users, from Git and from stray copies.
import {
  excludeFromGit,
  exposedToGit,
  followLinks,
  removeLeftovers,
  stateFolderOf,
  stopExcludingFromGit,
} from '@codex-fleet/host';
import { chmodSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Context } from './context';

/** Where a sign-in keeps its login, if the system has this folder. */
export const IN_MEMORY = '/dev/shm';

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

const secretsOf = ({ self, codexHome, fleet }: Context): string[] => [self, fleet.login.path, stateFolderOf(codexHome)];

/** @param isThorough ask Git even if nothing was added, which a launch has no time for */
export function keepOutOfGit(context: Context, isThorough: boolean): void {
  const { self, codexHome, fleet, terminal } = context;
  const changed = excludeFromGit([...secretsOf(context), join(codexHome, 'auth.json.saved-*')]);
  for (const file of changed) terminal.info(`Listed the files that hold this host's key or a login in ${file}.`);
  if (!isThorough && changed.length === 0) return;
  for (const path of exposedToGit([self, fleet.login.path]))
    terminal.error(
      `Git would commit ${path}, which holds ${path === self ? "this host's key" : 'the login'}. Add it to the end of .gitignore, and run git rm --cached on it if it is tracked.`,
    );
}

/** Logins of the user's own may stay, so their lines do. */
export function stopKeepingOutOfGit({ self, codexHome }: Context): void {
  stopExcludingFromGit([self, stateFolderOf(codexHome)]);
}

export function removeStrayCopies({ self, codexHome, fleet: { login } }: Context): void {
  const beside = [self, login.path, join(codexHome, 'config.toml')].map((path) => dirname(followLinks(path)));
  removeLeftovers([...beside, codexHome, stateFolderOf(codexHome), login.outbox, IN_MEMORY]);
}
