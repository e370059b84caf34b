import { accessSync, constants, readFileSync, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

export function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Every program that a shell could mean by this name, in its order. */
export function programsNamed(name: string, searchPath = ''): string[] {
  const folders = name.includes('/') ? ['.'] : searchPath.split(delimiter).filter(Boolean);
  return folders.map((folder) => resolve(folder, name)).filter(isProgram);
}

/** Names the scripts that this cdx runs beneath, which must not be run again. */
const CALLERS_VARIABLE = 'CDX_CODEX_SCRIPTS';
const MAX_SCRIPT_BYTES = 64 * 1024;

export const isCaller = (path: string, env: NodeJS.ProcessEnv): boolean =>
  env[CALLERS_VARIABLE]?.split(delimiter).includes(path) ?? false;

/** A script may answer for its version as Codex does, and still start cdx for other arguments. */
export function callerMarkFor(path: string, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const mayStartCdx = statSync(path).size < MAX_SCRIPT_BYTES && /\bcdx\b/.test(readFileSync(path, 'latin1'));
  return mayStartCdx ? { [CALLERS_VARIABLE]: [env[CALLERS_VARIABLE] ?? [], path].flat().join(delimiter) } : {};
}
