import { type FakeOpenAi, REPO_ROOT, scratchDir, type Teardown } from '@codex-fleet/testing';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Finished, TestProcess } from './process';

/** A host: a scratch home with Node and the real Codex on its PATH, and Codex pointed at the fake. */
export class Machine {
  readonly home: string;
  readonly codexHome: string;
  readonly authJson: string;
  /** Holds `node` and `codex`. */
  readonly tools: string;
  readonly cdxPath: string;
  readonly env: NodeJS.ProcessEnv;

  constructor(
    private readonly teardown: Teardown,
    openAi: FakeOpenAi,
  ) {
    const root = scratchDir(teardown);
    this.home = join(root, "Zoë's home");
    this.codexHome = join(this.home, '.codex');
    this.authJson = join(this.codexHome, 'auth.json');
    this.tools = join(root, 'tools');
    this.cdxPath = join(this.home, '.local', 'bin', 'cdx');

    const tmp = join(root, 'tmp');
    for (const folder of [this.codexHome, this.tools, tmp]) mkdirSync(folder, { recursive: true });
    symlinkSync(process.execPath, join(this.tools, 'node'));
    symlinkSync(join(REPO_ROOT, 'node_modules', '.bin', 'codex'), join(this.tools, 'codex'));
    writeFileSync(join(this.codexHome, 'config.toml'), openAi.configToml);
    this.env = { ...openAi.env, HOME: this.home, TMPDIR: tmp, PATH: `${this.tools}:/usr/bin:/bin` };
  }

  start(command: string, ...args: string[]): TestProcess {
    return new TestProcess(this.teardown, command, args, { cwd: this.home, env: this.env });
  }

  shell(commandLine: string): Promise<Finished> {
    return this.start('/bin/bash', '-c', commandLine).endInput();
  }

  /** Runs the command line on a new terminal. What is written to the process's input is typed there. */
  onTerminal(commandLine: string): TestProcess {
    const bsdArgs = ['-q', '/dev/null', '/bin/sh', '-c', commandLine];
    return this.start('script', ...(process.platform === 'linux' ? ['-qec', commandLine, '/dev/null'] : bsdArgs));
  }

  cdx(...args: string[]): Promise<Finished> {
    return this.start(this.cdxPath, ...args).endInput();
  }

  /** One turn of the real Codex through cdx. */
  exec(...args: string[]): Promise<Finished> {
    return this.cdx('exec', '--skip-git-repo-check', ...args);
  }

  /** Has cdx run this JavaScript in place of Codex, for what the real one cannot show about its process. */
  useProbe(source: string): void {
    const path = join(this.tools, 'probe.cjs');
    const version = "if (process.argv[2] === '--version') console.log('codex-cli 9.9.9'), process.exit();";
    writeFileSync(path, `#!/usr/bin/env -S node --\n${version}\n${source}`, { mode: 0o755 });
    this.env.CDX_CODEX_BIN = path;
  }

  login(): unknown {
    return existsSync(this.authJson) ? JSON.parse(readFileSync(this.authJson, 'utf8')) : undefined;
  }

  writeLogin(login: object): void {
    writeFileSync(this.authJson, JSON.stringify(login, null, 2), { mode: 0o600 });
  }

  savedLogins(): string[] {
    return readdirSync(this.codexHome)
      .filter((name) => name.startsWith('auth.json.saved-'))
      .map((name) => readFileSync(join(this.codexHome, name), 'utf8'));
  }
}
