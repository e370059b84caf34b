import { API_DISABLED, INVALID_API_KEY, KEY_REVOKED, type WrapperSettings } from '@codex-fleet/contracts';
import { FleetClient, FleetRefused, LoginSync, StateFile, UsageReporter } from '@codex-fleet/host';
import { hostname, userInfo } from 'node:os';
import { messageOf, say } from './say';

const DAY_MS = 24 * 60 * 60 * 1000;

/** `denied`: the fleet has shut this host out. `failed`: no verdict, so Codex may run on what is here. */
export type SyncVerdict = 'synced' | 'no login' | 'denied' | 'failed';

/** One run's dealings with the fleet. Each step tells the user of its own trouble, and none throws. */
export class FleetSession {
  private readonly client: FleetClient;
  private readonly login: LoginSync;
  private readonly usage: UsageReporter;
  private keepsLogin = true;
  private overrides: { model: string | null; model_reasoning_effort: string | null };

  constructor(
    private readonly settings: WrapperSettings,
    private readonly codexHome: string,
    codexVersion: string | undefined,
  ) {
    this.overrides = { model: settings.modelOverride, model_reasoning_effort: settings.reasoningEffortOverride };
    this.client = new FleetClient(settings);
    this.usage = new UsageReporter(this.client, codexHome);
    this.login = new LoginSync(this.client, codexHome, {
      installation_id: settings.installationId,
      wrapper_version: PACKAGE_VERSION,
      client_version: codexVersion,
    });
  }

  /** Makes one request, unless this host has a newer login to offer. */
  async begin(): Promise<SyncVerdict> {
    try {
      this.usage.startCounting();
      return await this.syncLogin();
    } catch (error) {
      if (
        error instanceof FleetRefused &&
        (error.status === 401 || error.status === 403 || error.message === API_DISABLED)
      ) {
        await this.explainDenial(error);
        return 'denied';
      }
      say(`The login was not synced: ${messageOf(error)}.`);
      return 'failed';
    }
  }

  /** The model and effort that an admin chose for this host, as arguments that the user's own still win over. */
  overrideArgs(): string[] {
    return Object.entries(this.overrides).flatMap(([key, value]) =>
      value === null ? [] : ['-c', `${key}=${JSON.stringify(value)}`],
    );
  }

  /** Hands back a login that Codex has refreshed. Resolves to whether all went well, as does `reportUsage`. */
  handBackLogin(): Promise<boolean> {
    const cure = this.keepsLogin ? 'Run cdx sync soon' : "Open this host's window if it has closed, and run cdx sync";
    return attempt(
      `The login here has not reached the fleet, so it stays, and other hosts may need it. ${cure}`,
      async () => {
        if (this.login.hasNews()) await this.syncLogin();
        if (!this.keepsLogin) this.login.removeFleetCopy();
      },
    );
  }

  reportUsage(): Promise<boolean> {
    return attempt('Usage is kept, and reported next time', async () => {
      for (const problem of (await this.usage.report()).problems) say(`${problem}.`);
    });
  }

  /** Tells the fleet who uses it here, at most once a day. Nothing depends on it, so a failure goes unsaid. */
  async reportUser(): Promise<void> {
    try {
      const state = new StateFile(this.codexHome, 'user');
      const { fqdn, reportedAt } = state.read();
      if (fqdn === this.settings.fqdn && typeof reportedAt === 'number' && Date.now() - reportedAt < DAY_MS) return;
      await this.client.reportUser({ username: userInfo().username, hostname: hostname() });
      state.write({ fqdn: this.settings.fqdn, reportedAt: Date.now() });
    } catch {
      // Tried again on the next run.
    }
  }

  private async syncLogin(): Promise<SyncVerdict> {
    const { outcome, backupPath, host } = await this.login.sync();
    this.keepsLogin = host.secure;
    this.overrides = { model: host.model_override, model_reasoning_effort: host.reasoning_effort_override };
    if (backupPath) say(`The fleet's login replaces the one that was here, which is saved as ${backupPath}`);
    if (outcome === 'seeded') say("The fleet had no login, so this host's is now the fleet's.");
    if (outcome !== 'none') return 'synced';
    say('The fleet has no login yet. Upload an auth.json in the console, or sign in here with: cdx login');
    return 'no login';
  }

  private async explainDenial({ message, code }: FleetRefused): Promise<void> {
    say(`${this.settings.baseUrl} refused ${this.settings.fqdn}: ${message}.`);
    if (code === 'ip_mismatch') say('If this machine has moved, allow roaming for it in the console.');
    if (message === INVALID_API_KEY) say('Register this host again in the console, and run its install command.');
    // A server that has lost its data knows no keys either, and this copy may then be the last one.
    if (code !== KEY_REVOKED) return;
    await attempt("The fleet's login stays on this host", () => {
      if (this.login.removeFleetCopy()) say("Removed the fleet's login from this host.");
    });
  }
}

async function attempt(consequence: string, step: () => void | Promise<void>): Promise<boolean> {
  try {
    await step();
    return true;
  } catch (error) {
    say(`${messageOf(error)}. ${consequence}.`);
    return false;
  }
}
