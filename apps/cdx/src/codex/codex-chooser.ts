import { highestVersion, isAtLeast } from '@codex-fleet/codex';
import { attempt, isRecent, type LastKnownStatus, StateFile } from '@codex-fleet/host';
import { spawn } from 'node:child_process';
import { realpathSync } from 'node:fs';
import type { Terminal } from '../process/terminal';
import { type Codex, CodexInspector } from './inspect-codex';
import { InstalledCodexes } from './installed-codexes';
import { isCaller, programsNamed } from './programs';

/** So that a failing install neither delays every launch nor piles up in the background. */
const RETRY_AFTER_MS = 30 * 60_000;
export const INSTALL_COMMAND = '--install-codex';

type Target = Pick<LastKnownStatus, 'codexVersion' | 'isPinned'>;

interface ChooserOptions {
  env: NodeJS.ProcessEnv;
  self: string;
  codexHome: string;
  dataDir: string;
  terminal: Terminal;
}

/** Decides which Codex runs, and installs the one that the fleet wants. */
export class CodexChooser {
  readonly inspector: CodexInspector;
  private readonly installed: InstalledCodexes;
  private readonly lastAttempt: StateFile;
  private found?: Codex[];

  constructor(private readonly host: ChooserOptions) {
    this.inspector = new CodexInspector(host.codexHome);
    this.installed = new InstalledCodexes(host.dataDir);
    this.lastAttempt = new StateFile(host.codexHome, 'codex-install');
  }

  /** Of those that are here: the pinned version, else the highest. */
  best({ codexVersion, isPinned }: Target): Codex | undefined {
    const all = (this.found ??= this.find());
    const highest = highestVersion(all.flatMap(({ version }) => version ?? []));
    const withVersion = (wanted: string | null | undefined) => all.find(({ version }) => version === wanted);
    return (isPinned ? withVersion(codexVersion) : undefined) ?? withVersion(highest) ?? all[0];
  }

  /** For a process that outlasts installs. */
  lookAgain(): void {
    this.found = undefined;
  }

  /** What should be installed, if anything. */
  wanted(target: Target): string | undefined {
    const { codexVersion, isPinned } = target;
    const best = this.best(target);
    if (this.host.env.CDX_CODEX_BIN) return undefined;
    if (!codexVersion) return best ? undefined : 'latest';
    return (isPinned ? best?.version === codexVersion : isAtLeast(best?.version, codexVersion))
      ? undefined
      : codexVersion;
  }

  /** Whether the last try found that npm lacks the release which an unpinned host wants. */
  isAwaitingNpm(target: Target): boolean {
    const { version, isUnpublished } = this.lastAttempt.read();
    return !target.isPinned && isUnpublished === true && version === this.wanted(target);
  }

  /** A launch waits for an install only if the version is pinned, or if there is no Codex at all. */
  async forLaunch(target: Target): Promise<Codex | undefined> {
    const wanted = this.wanted(target);
    const best = this.best(target);
    if (!wanted) return best;
    const { version, at, isUnpublished } = this.lastAttempt.read();
    const isTooSoon = version === wanted && isRecent(at, RETRY_AFTER_MS) && !(target.isPinned && isUnpublished);

    if (!best || (target.isPinned && !isTooSoon)) await this.update(target);
    else if (target.isPinned)
      this.host.terminal.info(
        `An admin has pinned Codex ${wanted}, but cdx could not install it. To try again, run: cdx --update`,
      );
    else if (!isTooSoon) await this.installInBackground(wanted, this.isAwaitingNpm(target));
    return this.best(target);
  }

  /** Resolves to whether the wanted version is now here, or on an unpinned host, the newest that npm has. */
  async update(target: Target): Promise<boolean> {
    const { terminal } = this.host;
    const wanted = this.wanted(target);
    if (!wanted) return true;
    const working = this.best(target);
    const consequence = `Codex ${wanted} is not installed${working ? `, so ${working.version ?? working.path} stays in use` : ''}`;
    const isDone = await attempt(terminal.error, consequence, async () => {
      await terminal.progress(`Installing Codex ${wanted}`, () =>
        target.isPinned ? this.installPinned(wanted) : this.install(wanted),
      );
      const present = this.best(target)?.version ?? wanted;
      if (this.isAwaitingNpm(target)) terminal.info(`npm does not have Codex ${wanted} yet, so ${present} is used.`);
      else terminal.info(`Installed Codex ${present}.`);
    });
    if (!isDone) await this.noteAttempt(wanted);
    return isDone;
  }

  /** For an unpinned host. GitHub names a release before npm has it, and long before some mirrors do. */
  async install(version: string): Promise<void> {
    const present = this.best({ codexVersion: version, isPinned: false })?.version;
    const isPublished = await this.installed.installOrNewest(version, present, this.host.env);
    this.found = undefined;
    if (!isPublished) await this.noteAttempt(version, true);
  }

  private async installPinned(version: string): Promise<void> {
    await this.installed.install(version, this.host.env);
    this.found = undefined;
  }

  private async installInBackground(version: string, isUnpublished: boolean): Promise<void> {
    const { self, terminal } = this.host;
    if (!(await this.noteAttempt(version, isUnpublished))) return;
    spawn(process.execPath, ['--', self, INSTALL_COMMAND, version], { detached: true, stdio: 'ignore' })
      .on('error', () => undefined)
      .unref();
    if (!isUnpublished) terminal.info(`Codex ${version} is being installed in the background, for a later run.`);
  }

  private noteAttempt(version: string, isUnpublished = false): Promise<boolean> {
    return attempt(this.host.terminal.error, 'Codex is not updated', () =>
      this.lastAttempt.write({ version, at: Date.now(), isUnpublished }),
    );
  }

  /** CDX_CODEX_BIN alone if it is set. */
  private find(): Codex[] {
    const own = this.firstOnPath() ?? [];
    return [this.host.env.CDX_CODEX_BIN ? [] : this.installed.list(), own].flat();
  }

  /** A `codex` that is a link back to cdx, or a script that starts it, is passed over. */
  private firstOnPath(): Codex | undefined {
    const { env, self } = this.host;
    for (const path of programsNamed(env.CDX_CODEX_BIN || 'codex', env.PATH)) {
      const codex = realpathSync(path) !== realpathSync(self) && !isCaller(path, env) && this.inspector.identify(path);
      if (codex) return codex;
    }
    return undefined;
  }
}
