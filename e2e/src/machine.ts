import { type FakeOpenAi, REPO_ROOT, scratchDir, type Teardown } from '@codex-fleet/testing';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { NetworkNamespace } from './network-namespace';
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
  private launcher: string[] = [];

  constructor(
    private readonly teardown: Teardown,
    private readonly openAi: FakeOpenAi,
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
    // npm points at a port that nothing listens on, until a test brings its own registry.
    const npm = { npm_config_registry: 'http://127.0.0.1:1/', npm_config_fetch_retries: '0' };
    // A test that wants the service asks for it, and sees that it ends.
    this.env = {
      ...openAi.env,
      ...npm,
      CDX_SERVICE: 'off',
      HOME: this.home,
      TMPDIR: tmp,
      PATH: `${this.tools}:/usr/bin:/bin`,
    };
  }

  start(command: string, ...args: string[]): TestProcess {
    const [program = command, ...rest] = [...this.launcher, command, ...args];
    return new TestProcess(this.teardown, program, rest, { cwd: this.home, env: this.env });
  }

  /** From now on its programs run there, where they find the fakes and the near end of the cable. */
  async moveInto(network: NetworkNamespace): Promise<void> {
    for (const url of [this.openAi.url, String(this.env.HTTP_PROXY)]) await network.forward(url);
    this.launcher = network.launcher;
    this.reachDirectly(network.near.ip);
  }

  /** Takes one of the test's own addresses past the proxy that refuses everything. */
  reachDirectly(ip: string): void {
    this.env.NO_PROXY = this.env.no_proxy = `${String(this.env.NO_PROXY)},${ip}`;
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

  /** Puts this Codex on PATH in place of the bundled one. */
  useCodex(path: string): void {
    rmSync(join(this.tools, 'codex'), { force: true });
    symlinkSync(path, join(this.tools, 'codex'));
  }

  /** Has cdx run this JavaScript in place of Codex, for what the real one cannot show about its process. */
  useProbe(source: string): void {
    const path = join(this.tools, 'probe.cjs');
    const version = "if (process.argv[2] === '--version') console.log('codex-cli 9.9.9'), process.exit();";
    const help = "if (process.argv[2] === '--help') process.exit();";
    writeFileSync(path, `#!/usr/bin/env -S node --\n${version}\n${help}\n${source}`, { mode: 0o755 });
    this.env.CDX_CODEX_BIN = path;
  }

  /** A file in `CODEX_HOME`, or undefined if it is not there. */
  read(name: string): string | undefined {
    const path = join(this.codexHome, name);
    return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
  }

  write(name: string, content: string | Buffer): void {
    const path = join(this.codexHome, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }

  /** The content of each backup that cdx has made of a file in `CODEX_HOME`. */
  backupsOf(name: string): string[] {
    const folder = dirname(join(this.codexHome, name));
    return readdirSync(folder)
      .filter((each) => each.startsWith(`${basename(name)}.saved-`))
      .map((each) => readFileSync(join(folder, each), 'utf8'));
  }

  login(): unknown {
    return existsSync(this.authJson) ? JSON.parse(readFileSync(this.authJson, 'utf8')) : undefined;
  }

  writeLogin(login: object): void {
    writeFileSync(this.authJson, JSON.stringify(login, null, 2), { mode: 0o600 });
  }

  savedLogins(): string[] {
    return this.backupsOf('auth.json');
  }
}
