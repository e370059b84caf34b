import { highestVersion, isCodexVersion } from '@codex-fleet/codex';
import { isRecent, namesIn, ProcessMarkers } from '@codex-fleet/host';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { askVersion, type Codex } from './inspect-codex';
import { nativeProgramIn } from './native-program';
import { INSTALL_TIMEOUT_MS, Npm, NpmError } from './npm';
import { isProgram } from './programs';

const DRAFT = '.draft-';

class NoBuildError extends Error {}

/** Whether an install failed because npm does not have that release, which is no fault of this host's. */
const isUnpublished = (error: unknown): boolean =>
  error instanceof NoBuildError || (error instanceof NpmError && ['ETARGET', 'E404'].includes(error.code ?? ''));

/** As a range's bound, a pre-release would let in the packages of each platform, whose versions look like one. */
const releaseOf = (version: string): string => version.replace(/-.*/, '');

/** The program itself where the package's layout is known, which saves a start of Node. Else the package's launcher. */
const programIn = (folder: string): string =>
  nativeProgramIn(join(folder, 'node_modules', '@openai')) ?? join(folder, 'node_modules', '.bin', 'codex');

/** With the Node that cdx runs on at the end, since it may be a private one, and npm and Codex's launcher need it. */
export const searchPathOf = ({ PATH }: NodeJS.ProcessEnv): string =>
  [PATH, dirname(process.execPath)].filter(Boolean).join(delimiter);

export const runMarkersOf = (folder: string): ProcessMarkers => new ProcessMarkers(join(folder, '.running'));

/** One private folder for each version. A folder gets its name only once it is complete and its Codex has run. */
export class InstalledCodexes {
  private readonly root: string;

  constructor(dataDir: string) {
    this.root = join(dataDir, 'codex');
  }

  list(): Codex[] {
    return namesIn(this.root)
      .filter(isCodexVersion)
      .map((version) => ({ version, folder: join(this.root, version), path: programIn(join(this.root, version)) }))
      .filter(({ path }) => isProgram(path));
  }

  /**
   * Installs `wanted`, or if npm lacks that, the newest that npm has, provided it is newer than `present`.
   * Resolves to whether npm had `wanted`.
   */
  async installOrNewest(wanted: string, present: string | undefined, env: NodeJS.ProcessEnv): Promise<boolean> {
    try {
      await this.install(wanted, env);
      return true;
    } catch (error) {
      if (!isUnpublished(error) || !isCodexVersion(wanted)) throw error;
    }
    const [above, lacking] = [isCodexVersion(present) ? releaseOf(present) : '0.0.0', releaseOf(wanted)];
    await this.install(`>${above} <${lacking} || >${lacking}`, env).catch((error: unknown) => {
      const isNothingNewer = error instanceof NpmError && error.code === 'ETARGET';
      if (!isNothingNewer || !present) throw error;
    });
    return false;
  }

  /** @param wanted a version, a range of them, or `latest` */
  async install(wanted: string, env: NodeJS.ProcessEnv): Promise<void> {
    mkdirSync(this.root, { recursive: true, mode: 0o700 });
    const draft = mkdtempSync(join(this.root, DRAFT));
    // Inside the draft, so that it goes with one that a killed run has left.
    const cache = join(draft, '.npm-cache');
    try {
      const npm = new Npm(cache, env);
      await npm.installCodex(draft, wanted);
      const version = askVersion(programIn(draft));
      // npm passes over the program both when it is not published and when its download fails.
      if (version === undefined && isCodexVersion(wanted) && !(await npm.hasBuildOf(draft, wanted)))
        throw new NoBuildError(`npm has no build of that Codex for ${process.platform} on ${process.arch}`);
      if (!isCodexVersion(version) || (isCodexVersion(wanted) && version !== wanted))
        throw new Error('The Codex that npm installed does not run');
      rmSync(cache, { recursive: true, force: true });
      const folder = join(this.root, version);
      // A concurrent run may have been quicker, and be using its copy.
      if (!isProgram(programIn(folder))) {
        rmSync(folder, { recursive: true, force: true });
        renameSync(draft, folder);
      }
      this.prune(version);
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  }

  /** Keeps this version, the highest of the others, and any that is running. */
  private prune(kept: string): void {
    const others = namesIn(this.root).filter((name) => name !== kept);
    for (const name of others.filter((other) => other !== highestVersion(others))) {
      const folder = join(this.root, name);
      const isInUse = name.startsWith(DRAFT)
        ? existsSync(folder) && isRecent(statSync(folder).mtimeMs, INSTALL_TIMEOUT_MS)
        : runMarkersOf(folder).hasOthers();
      if (!isInUse) rmSync(folder, { recursive: true, force: true });
    }
  }
}
