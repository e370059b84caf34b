import { highestVersion, isCodexVersion } from '@codex-fleet/codex';
import { isRecent, namesIn, Presence } from '@codex-fleet/host';
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { askVersion, type Codex } from './inspect-codex';
import { isProgram, programsNamed } from './programs';

const INSTALL_TIMEOUT_MS = 30 * 60_000;
const DRAFT = '.draft-';

/** The program itself where the package's layout is known, which saves a start of Node. Else the package's launcher. */
function programIn(folder: string): string {
  const vendor = join(folder, 'node_modules', '@openai', `codex-${process.platform}-${process.arch}`, 'vendor');
  const native = namesIn(vendor).map((target) => join(vendor, target, 'bin', 'codex'));
  return native.find(isProgram) ?? join(folder, 'node_modules', '.bin', 'codex');
}

/** With the Node that cdx runs on at the end, since it may be a private one, and npm and Codex's launcher need it. */
export const searchPathOf = ({ PATH }: NodeJS.ProcessEnv): string =>
  [PATH, dirname(process.execPath)].filter(Boolean).join(delimiter);

export const usersOf = (folder: string): Presence => new Presence(join(folder, '.running'));

function npmInstall(folder: string, version: string, env: NodeJS.ProcessEnv): Promise<void> {
  // First, so that a private Node's npm wins over that of a Node too old for cdx.
  const PATH = [dirname(process.execPath), env.PATH].join(delimiter);
  const [npm] = programsNamed('npm', PATH);
  if (!npm) return Promise.reject(new Error('npm is not on PATH'));
  const flags = [
    '--global=false',
    '--include=optional',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--no-update-notifier',
    '--loglevel=error',
  ];
  const options = { cwd: folder, env: { ...env, PATH }, timeout: INSTALL_TIMEOUT_MS };
  return new Promise((resolve, reject) => {
    execFile(
      npm,
      ['install', '--prefix', folder, ...flags, `@openai/codex@${version}`],
      options,
      (error, _stdout, stderr) => {
        const code = /^npm (?:error|ERR!) code (\S+)/m.exec(stderr)?.[1];
        if (error) reject(new Error(`npm failed${code ? ` with ${code}` : ''}`));
        else resolve();
      },
    );
  });
}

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

  /** @param wanted a version, or `latest` */
  async install(wanted: string, env: NodeJS.ProcessEnv): Promise<void> {
    mkdirSync(this.root, { recursive: true, mode: 0o700 });
    const draft = mkdtempSync(join(this.root, DRAFT));
    try {
      await npmInstall(draft, wanted, env);
      const version = askVersion(programIn(draft));
      if (!isCodexVersion(version) || ![version, 'latest'].includes(wanted))
        throw new Error('what npm installed does not run');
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
        : usersOf(folder).hasOthers();
      if (!isInUse) rmSync(folder, { recursive: true, force: true });
    }
  }
}
