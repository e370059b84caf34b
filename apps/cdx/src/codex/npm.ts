import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { programsNamed } from './programs';

export const INSTALL_TIMEOUT_MS = 30 * 60_000;
const PACKAGE = '@openai/codex';

/** `ETARGET`: the registry has no such version. `E404`: it lacks the file, or the whole package. */
export class NpmError extends Error {
  constructor(readonly code: string | undefined) {
    super(`npm failed${code ? ` with ${code}` : ''}`);
  }
}

/** The user's npm with the user's configuration, apart from the cache, where each Codex would leave 160 MB for good. */
export class Npm {
  constructor(
    private readonly cache: string,
    private readonly env: NodeJS.ProcessEnv,
  ) {}

  /** @param range a version, a range of them, or a tag */
  async installCodex(folder: string, range: string): Promise<void> {
    // This makes the folder npm's project. `--prefix` would too, but then npm looks for its global config there.
    writeFileSync(join(folder, 'package.json'), '{}\n');
    const flags = ['--include=optional', '--ignore-scripts', '--no-audit', '--no-fund'];
    await this.run(folder, ['install', ...flags, `${PACKAGE}@${range}`]);
  }

  /** Whether the program for this platform is published. It comes apart from its release, and later or never. */
  async hasBuildOf(folder: string, version: string): Promise<boolean> {
    const versions = await this.run(folder, ['view', '--json', `${PACKAGE}@${version}`, 'versions']);
    return versions.includes(`"${version}-${process.platform}-${process.arch}"`);
  }

  private run(cwd: string, args: string[]): Promise<string> {
    // First, so that a private Node's npm wins over that of a Node too old for cdx.
    const PATH = [dirname(process.execPath), this.env.PATH].join(delimiter);
    const [npm] = programsNamed('npm', PATH);
    if (!npm) return Promise.reject(new Error('npm is not on PATH'));
    const flags = [
      '--global=false',
      '--location=project',
      '--workspaces=false',
      `--cache=${this.cache}`,
      '--no-update-notifier',
      '--loglevel=error',
    ];
    const options = { cwd, env: { ...this.env, PATH }, timeout: INSTALL_TIMEOUT_MS, maxBuffer: 16 * 2 ** 20 };
    return new Promise((resolve, reject) => {
      execFile(npm, [...args, ...flags], options, (error, stdout, stderr) => {
        if (error) reject(new NpmError(/^npm (?:error|ERR!) code (\S+)/m.exec(stderr)?.[1]));
        else resolve(stdout);
      });
    });
  }
}
