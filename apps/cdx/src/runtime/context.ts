import { codexHomeOf } from '@codex-fleet/codex';
import type { WrapperSettings } from '@codex-fleet/contracts';
import { cdxDataDirOf, FleetLink, isOn, type Network, networkOf, UsageReporter } from '@codex-fleet/host';
import { realpathSync } from 'node:fs';
import { CodexChooser } from '../codex/codex-chooser';
import { Terminal } from '../process/terminal';

/** What every command works with. Making it reads a few small files, and calls nobody. */
export class Context {
  readonly env = process.env;
  /** The path of cdx itself. */
  readonly self = process.argv[1] ?? '';
  readonly codexHome = codexHomeOf(this.env);
  readonly dataDir = cdxDataDirOf(this.env);
  readonly codexes: CodexChooser;
  readonly network: Network;
  readonly fleet: FleetLink;
  readonly usage: UsageReporter;
  hasLaunched = false;

  constructor(
    readonly settings: WrapperSettings,
    readonly terminal = new Terminal(),
  ) {
    const { env, codexHome, codexVersion } = this;
    this.codexes = new CodexChooser(this);
    this.network = networkOf(env, settings);
    this.fleet = new FleetLink({
      settings,
      codexHome,
      network: this.network,
      program: realpathSync(this.self),
      identity: () => ({ wrapper_version: PACKAGE_VERSION, client_version: codexVersion() }),
      codexVersion,
      notify: terminal.error,
    });
    this.usage = new UsageReporter(this.fleet.client, codexHome, terminal.error);
    this.applySilentMode();
  }

  /** Of the Codex that a launch would run now. */
  readonly codexVersion = (): string | undefined => this.codexes.best(this.fleet.status)?.version;

  /** The host's own CODEX_SILENT, set either way, wins over the fleet's. */
  applySilentMode(): void {
    this.terminal.isSilent = this.env.CODEX_SILENT ? isOn(this.env.CODEX_SILENT) : this.fleet.status.silent;
  }
}
