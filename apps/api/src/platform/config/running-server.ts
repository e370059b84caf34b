// A server leaves its address in DATA_DIR, so that a command in another shell needs neither its HOST nor its PORT.
import { parseJsonObject } from '@codex-fleet/util/json';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { Config } from './config';

const FILE_NAME = 'server.json';
/** What decides where the server is, and how an admin gets in. None is a secret. */
const VARIABLES = ['HOST', 'PORT', 'PUBLIC_BASE_URL', 'ADMIN_ACCESS_MODE', 'TRUSTED_PROXIES'] as const;
const PATHS = ['TLS_CERT', 'TLS_KEY', 'ADMIN_CLIENT_CA'] as const;

const textOf = (path: string): string => (existsSync(path) ? readFileSync(path, 'utf8') : '');

function isAlive(pid: unknown): boolean {
  try {
    return typeof pid === 'number' && pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Returns what removes the note again. A server on MySQL may have no DATA_DIR, and gets none for this. */
export function noteRunningServer(config: Config, port: number): () => void {
  const path = config.dataFile(FILE_NAME);
  const variables = {
    ...Object.fromEntries(VARIABLES.map((name) => [name, config.variables[name] ?? ''])),
    ...Object.fromEntries(PATHS.map((name) => [name, config.env[name] ?? ''])),
    PORT: String(port),
  };
  const text = `${JSON.stringify({ pid: process.pid, variables })}\n`;
  if (existsSync(config.env.DATA_DIR)) writeFileSync(path, text, { mode: 0o600 });
  return () => {
    if (textOf(path) === text) rmSync(path, { force: true });
  };
}

/** The config from these variables. Those that are unset are as for the server that runs on their DATA_DIR, if one does. */
export function configOfRunningServer(variables: NodeJS.ProcessEnv): Config {
  const config = new Config(variables);
  const note = parseJsonObject(textOf(config.dataFile(FILE_NAME)));
  if (!note || !isAlive(note.pid)) return config;
  // What is given wins, as for a mapped port or a tunnel. PORT=0 names no port.
  const given = Object.entries(variables).filter(
    ([name, value]) => value?.trim() && !(name === 'PORT' && config.env.PORT === 0),
  );
  return new Config({ ...variables, ...(note.variables as object), ...Object.fromEntries(given) });
}
