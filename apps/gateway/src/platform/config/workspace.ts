import { StartupError } from '@codex-fleet/backend/startup-error';
import { realpathSync, statSync } from 'node:fs';
import { delimiter, relative, resolve, sep } from 'node:path';
import { GatewayError } from '../http/gateway-error';

/** Where a path really is, or undefined if nothing is there. */
export function realPathOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

/** Both must be real paths. */
export const isWithin = (folder: string, path: string): boolean => relative(folder, path).split(sep)[0] !== '..';

function realFolderOf(path: string): string | undefined {
  const real = realPathOf(path);
  return real && statSync(real).isDirectory() ? real : undefined;
}

/** The folders that threads may run in. */
export class Workspace {
  readonly roots: string[];
  /** Where a thread starts unless it says, and what a relative path starts from. */
  readonly home: string;

  constructor(list: string | undefined, cwd: string) {
    const named = list?.split(new RegExp(`[,${delimiter}]`)).flatMap((path) => path.trim() || []) ?? [cwd];
    this.roots = named.map((path) => {
      const real = realFolderOf(resolve(cwd, path));
      if (!real) throw new StartupError(`WORKSPACE_ROOTS names ${path}, which is not a folder.`);
      return real;
    });
    const [first] = this.roots;
    if (!first) throw new StartupError('WORKSPACE_ROOTS must name a folder.');
    this.home = first;
  }

  holds(path: string): boolean {
    const real = realPathOf(path);
    return real !== undefined && this.roots.some((root) => isWithin(root, real));
  }

  /** The folder's real path, which is what Codex must be given, because a link could be turned meanwhile. */
  require(folder = this.home): string {
    const asked = resolve(this.home, folder);
    const real = realFolderOf(asked);
    if (!this.roots.some((root) => isWithin(root, real ?? asked)))
      throw new GatewayError('OUTSIDE_WORKSPACE', `${folder} is outside WORKSPACE_ROOTS (${this.roots.join(', ')})`);
    if (!real) throw new GatewayError('INVALID_REQUEST', `${folder} is not a folder`);
    return real;
  }
}
