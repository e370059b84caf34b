// Homes are often dotfile repositories. Git's own exclude file keeps secrets out of one, and is never committed itself.
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { readIfPresent, realPathOf } from './files';

const HEADING = "# Secrets of cdx's";

const textIn = (path: string): string => readIfPresent(path)?.toString() ?? '';

/** The work tree that really holds this path. */
export function repositoryOf(path: string): { root: string; excludeFile: string } | undefined {
  for (let root = dirname(realPathOf(path)); ; root = dirname(root)) {
    const git = join(root, '.git');
    const stats = statSync(git, { throwIfNoEntry: false });
    if (stats) {
      // A submodule or a second work tree has a file there, which names the folder.
      const folder = stats.isFile() ? resolve(root, textIn(git).replace('gitdir:', '').trim()) : git;
      return { root, excludeFile: resolve(folder, textIn(join(folder, 'commondir')).trim(), 'info', 'exclude') };
    }
    if (root === dirname(root)) return undefined;
  }
}

/** @param path may end in a `*`, which is the only pattern that is not taken as text */
function entryFor(path: string): { excludeFile: string; entry: string } | undefined {
  const name = path.replace(/\*$/, '');
  const repository = repositoryOf(name);
  if (!repository) return undefined;
  const pattern = relative(repository.root, realPathOf(name))
    .replace(/[\\*?[ ]/g, '\\$&')
    .replaceAll('\n', '?');
  return { excludeFile: repository.excludeFile, entry: `${HEADING}\n/${pattern}${path.slice(name.length)}\n` };
}

/** Returns the exclude files that it had to add to. */
export function excludeFromGit(paths: string[]): string[] {
  const changed = new Set<string>();
  for (const { excludeFile, entry } of paths.flatMap((path) => entryFor(path) ?? [])) {
    const text = textIn(excludeFile);
    if (text.includes(entry)) continue;
    mkdirSync(dirname(excludeFile), { recursive: true });
    appendFileSync(excludeFile, (/(^|\n)$/.test(text) ? '' : '\n') + entry);
    changed.add(excludeFile);
  }
  return [...changed];
}

export function stopExcludingFromGit(paths: string[]): void {
  for (const { excludeFile, entry } of paths.flatMap((path) => entryFor(path) ?? [])) {
    const text = textIn(excludeFile);
    if (text.includes(entry)) writeFileSync(excludeFile, text.replaceAll(entry, ''));
  }
}

/** Those that Git would add all the same: it tracks them already, or a .gitignore has the last word. Empty without Git. */
export function exposedToGit(paths: string[]): string[] {
  return paths.filter((path) => {
    const repository = repositoryOf(path);
    const args = ['check-ignore', '--quiet', '--', realPathOf(path)];
    return (
      repository && spawnSync('git', args, { cwd: repository.root, stdio: 'ignore', timeout: 10_000 }).status === 1
    );
  });
}
