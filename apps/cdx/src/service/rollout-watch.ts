import { isRolloutName, listTodaysRollouts, rolloutAt, type RolloutFile, rolloutFoldersIn } from '@codex-fleet/codex';
import { fileStampOf, isRecent } from '@codex-fleet/host';
import { type FSWatcher, watch } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const RECENT_FILES = 16;
const JUST_WRITTEN_MS = 10_000;

/** Notices which rollouts grow, whoever runs Codex, without looking at the thousands that do not. */
export class RolloutWatch {
  /** False where the system has run out of watches, and only a look at all rollouts finds every change. */
  isComplete = true;
  private readonly root: string;
  private readonly watchers = new Map<string, FSWatcher>();
  private readonly changed = new Set<string>();
  /** macOS tells of a file that is kept open only when it is closed, so the latest are also looked at. */
  private readonly recent = new Map<string, string>();
  private hasNewFolders = true;

  constructor(
    private readonly codexHome: string,
    /** With true, there may be rollouts that it has not seen come. */
    private readonly onChange: (hasMissedSome: boolean) => void,
  ) {
    this.root = join(codexHome, 'sessions');
  }

  /** Call it every few seconds. */
  look(): void {
    if (this.hasNewFolders || (!this.watchers.has(this.root) && this.isComplete)) this.watchFolders();
    for (const [path, stamp] of this.recent) if (fileStampOf(path) !== stamp) this.note(path);
  }

  /** Those that have changed since the last call. */
  take(): RolloutFile[] {
    const paths = [...this.changed];
    this.changed.clear();
    for (const path of paths) {
      this.recent.delete(path);
      this.recent.set(path, fileStampOf(path));
    }
    for (const path of [...this.recent.keys()].slice(0, -RECENT_FILES)) this.recent.delete(path);
    return paths.flatMap((path) => rolloutAt(dirname(path), basename(path)) ?? []);
  }

  /** Also for a folder that was removed and made again, whose old watch is silent. */
  startOver(): void {
    this.stop();
    this.hasNewFolders = true;
  }

  stop(): void {
    for (const watcher of this.watchers.values()) watcher.close();
    this.watchers.clear();
  }

  private note(path: string): void {
    this.changed.add(path);
    this.onChange(false);
  }

  private watchFolders(): void {
    const before = this.watchers.size;
    this.hasNewFolders = false;
    this.isComplete = true;
    for (const folder of rolloutFoldersIn(this.root)) if (!this.watchers.has(folder)) this.watchFolder(folder);
    if (this.watchers.size === before) return;
    // A new folder comes with a rollout that no watch has seen begin.
    for (const { path, modifiedAt } of listTodaysRollouts(this.codexHome, Date.now()))
      if (isRecent(modifiedAt, JUST_WRITTEN_MS)) this.changed.add(path);
    this.onChange(true);
  }

  private watchFolder(folder: string): void {
    try {
      const watcher = watch(folder, (event, name) => {
        if (name && isRolloutName(name)) this.note(`${folder}/${name}`);
        else if (event === 'rename') this.startOver();
      });
      this.watchers.set(
        folder,
        watcher.on('error', () => this.startOver()),
      );
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') this.isComplete = false;
    }
  }
}
