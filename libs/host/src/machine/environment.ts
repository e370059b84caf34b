import { homedir } from 'node:os';
import { join } from 'node:path';

/** Undefined for a variable that says neither yes nor no. */
export function flagOf(value = ''): boolean | undefined {
  if (/^(1|true|yes|on)$/i.test(value)) return true;
  return /^(0|false|no|off)$/i.test(value) ? false : undefined;
}

export const isOn = (value: string | undefined): boolean => flagOf(value) === true;

/** Holds what cdx has installed. The shell part of cdx works out the same path. */
export const cdxDataDirOf = (env: NodeJS.ProcessEnv): string =>
  join(env.XDG_DATA_HOME || join(env.HOME || homedir(), '.local', 'share'), 'cdx');
