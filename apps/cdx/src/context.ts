import { codexHomeOf } from '@codex-fleet/codex';
import type { WrapperSettings } from '@codex-fleet/contracts';
import { FleetLink, UsageReporter } from '@codex-fleet/host';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { CodexChooser } from './codex/codex-chooser';
import { isOn, Terminal } from './terminal';

/** What every command works with. Making it reads a few small files, and calls nobody. */
export class Context {
  readonly env = process.env;
  /** The path of cdx itself. */
  readonly self = process.argv[1] ?? '';
  readonly codexHome = codexHomeOf(this.env);
  /** Holds what cdx has installed. The shell part of cdx works out the same path. */
  readonly dataDir = join(this.env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'cdx');
  readonly terminal = new Terminal();
  readonly codexes = new CodexChooser(this);
  readonly skipsTlsChecks = isOn(this.env.CODEX_SYNC_ALLOW_INSECURE);
  readonly fleet: FleetLink;
  readonly usage: UsageReporter;

  constructor(readonly settings: WrapperSettings) {
    const { env, codexHome, terminal } = this;
    const caFiles = [env.CDX_CA_FILE, env.CODEX_CA_CERTIFICATE, env.SSL_CERT_FILE, join(this.dataDir, 'ca.pem')];
    this.fleet = new FleetLink({
      settings,
      codexHome,
      network: {
        forceIpv4: settings.forceIpv4,
        caFiles: caFiles.flatMap((path) => path || []),
        skipTlsChecks: this.skipsTlsChecks,
      },
      identity: () => ({
        wrapper_version: PACKAGE_VERSION,
        client_version: this.codexes.best(this.fleet.standing)?.version,
      }),
      notify: terminal.error,
    });
    this.usage = new UsageReporter(this.fleet.client, codexHome, terminal.error);
    this.heedSilentMode();
  }

  /** The host's own CODEX_SILENT, set either way, wins over the fleet's. */
  heedSilentMode(): void {
    this.terminal.isSilent = this.env.CODEX_SILENT ? isOn(this.env.CODEX_SILENT) : this.fleet.standing.silent;
  }
}
