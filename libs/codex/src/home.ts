import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** As for Codex, an empty `CODEX_HOME` counts as unset. */
export const codexHomeOf = (env: NodeJS.ProcessEnv): string =>
  env.CODEX_HOME ? resolve(env.CODEX_HOME) : join(homedir(), '.codex');

export const authJsonPath = (codexHome: string): string => join(codexHome, 'auth.json');

export const configTomlPath = (codexHome: string): string => join(codexHome, 'config.toml');
