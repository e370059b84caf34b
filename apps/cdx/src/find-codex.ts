import { bareVersion, textOf } from '@codex-fleet/codex';
import { StateFile } from '@codex-fleet/host';
import { spawnSync } from 'node:child_process';
import { accessSync, constants, realpathSync, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** CDX_CODEX_BIN, else the first `codex` on PATH that is not a link back to cdx. */
export function findCodex(env: NodeJS.ProcessEnv, self: string): string | undefined {
  const name = env.CDX_CODEX_BIN || 'codex';
  const folders = name.includes('/') ? ['.'] : (env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders
    .map((folder) => resolve(folder, name))
    .find((path) => isProgram(path) && realpathSync(path) !== realpathSync(self));
}

/** The version is only for show, so no trouble in finding it may keep Codex from starting. */
export function versionOfCodex(codex: string, codexHome: string): string | undefined {
  try {
    return cachedVersion(codex, codexHome);
  } catch {
    return undefined;
  }
}

/** Asks each build of Codex once, since starting it costs more than all the rest of a launch. */
function cachedVersion(codex: string, codexHome: string): string | undefined {
  const cache = new StateFile(codexHome, 'codex');
  // npm gives every file it installs the same modification time, so the time of change is used.
  const build = `${realpathSync(codex)} ${statSync(codex).ctimeMs}`;
  const known = cache.read();
  if (known.build === build) return textOf(known.version);

  const { stdout, status } = spawnSync(codex, ['--version'], {
    stdio: ['ignore', 'pipe', 'ignore'],
    encoding: 'utf8',
    timeout: 5000,
  });
  const version = status === 0 ? /^\d\S*/.exec(bareVersion(stdout))?.[0] : undefined;
  cache.write({ build, version });
  return version;
}
