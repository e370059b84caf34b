import { isJsonObject, type JsonObject, parseJsonObject, textOf } from '@codex-fleet/util/json';
import { appendFileSync, existsSync, mkdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readIfPresent, writePrivately } from '../machine/files';
import { isAlive } from '../machine/process-markers';
import { stateFolderOf } from '../machine/state-file';
import { type RunTier, tierSentWith } from '../policy/service-tier';

const LINES_KEPT = 2000;

export type FindTier = (at: number, cwd: string | undefined, model: string | undefined) => string | undefined;

const restoreTier = ({ serviceTier, offeredBy }: JsonObject): RunTier => ({
  serviceTier: textOf(serviceTier),
  offeredBy: isJsonObject(offeredBy)
    ? Object.fromEntries(Object.entries(offeredBy).map(([model, offers]) => [model, offers === true]))
    : undefined,
});

/** Codex may name a folder by a link to it. */
export const realFolder = (folder: string): string => (existsSync(folder) ? realpathSync(folder) : folder);

/** When and where cdx has run Codex, and on which service tier, which an older Codex leaves out of its rollouts. */
export class RunLog {
  private readonly path: string;

  constructor(codexHome: string) {
    this.path = join(stateFolderOf(codexHome), 'runs.jsonl');
  }

  /** Returns what to call when the run has ended. */
  begin(run: RunTier & { cwd: string }): () => void {
    const begun = { ...run, cwd: realFolder(run.cwd), pid: process.pid, from: Date.now() };
    this.add(begun);
    return () => {
      this.add({ ...begun, until: Date.now() });
      const lines = this.lines();
      if (lines.length > 2 * LINES_KEPT) writePrivately(this.path, lines.slice(-LINES_KEPT).join('\n') + '\n');
    };
  }

  /** Gives the tier of the run that a response came in. Where runs overlap and differ, it gives none. */
  tiers(): FindTier {
    let runs: JsonObject[] | undefined;
    return (at, cwd, model) => {
      const during = (runs ??= this.runs()).filter(
        (run) =>
          at >= Number(run.from) &&
          at <= Number(run.until) &&
          (cwd === undefined || cwd === run.cwd || realFolder(cwd) === run.cwd),
      );
      const [tier, ...others] = new Set(during.map((run) => tierSentWith(restoreTier(run), model)));
      return others.length === 0 ? tier : undefined;
    };
  }

  /** One whose cdx was killed has no end, and covers nothing. */
  private runs(): JsonObject[] {
    const lines = this.lines().map((line) => parseJsonObject(line) ?? {});
    const latest = new Map(lines.map((run) => [`${String(run.pid)} ${String(run.from)}`, run]));
    return [...latest.values()].map((run) =>
      run.until === undefined && isAlive(Number(run.pid)) ? { ...run, until: Infinity } : run,
    );
  }

  private lines(): string[] {
    return (readIfPresent(this.path)?.toString() ?? '').split('\n').filter(Boolean);
  }

  /** Appended, so that runs at the same time do not undo each other. */
  private add(run: object): void {
    mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 });
    appendFileSync(this.path, `${JSON.stringify(run)}\n`, { mode: 0o600 });
  }
}
