import { type AuthJson, bearerTokenOf, isSameAccount, sha256, stampApiKeyLogin } from '@codex-fleet/codex';
import type { AuthResponse, ClientIdentity, HostInfo } from '@codex-fleet/contracts';
import type { FleetClient } from '../fleet-client';
import { LocalLogin, type Snapshot } from './local-login';
import { canOverwrite, sameCredentials, shouldOffer } from './login-rules';

const LONG_AGO = '2000-01-01T00:00:00Z';

export interface LoginSyncResult {
  /** `seeded`: the fleet had no login and took this host's. `none`: neither has one. */
  outcome: 'synced' | 'seeded' | 'none';
  /** Where a login that the fleet does not hold was saved before it was replaced. */
  backupPath?: string;
  host: HostInfo;
}

/** Keeps auth.json and the fleet's login in step. It never destroys a login that the fleet does not hold. */
export class LoginSync {
  private readonly local: LocalLogin;

  constructor(
    private readonly client: Pick<FleetClient, 'auth'>,
    codexHome: string,
    private readonly identity: ClientIdentity & { installation_id: string },
  ) {
    this.local = new LocalLogin(codexHome, identity.installation_id);
  }

  async sync(): Promise<LoginSyncResult> {
    const snapshot = this.local.read();
    const { auth } = snapshot;
    // An old date makes the fleet show its login whenever it differs, so that accounts can be compared first.
    const digest = sha256(JSON.stringify(auth ?? {}));
    let answer = await this.client.auth({ ...this.identity, command: 'retrieve', last_refresh: LONG_AGO, digest });
    const fleetHadNone = answer.status === 'missing';

    if (answer.status !== 'valid' && auth && bearerTokenOf(auth) && shouldOffer(auth, answer.auth)) {
      answer = await this.client.auth({ ...this.identity, command: 'store', auth: stampApiKeyLogin(auth, new Date()) });
    }
    if (answer.status === 'missing') return { outcome: 'none', host: answer.host };
    const outcome = fleetHadNone && answer.status === 'updated' ? 'seeded' : 'synced';
    return { outcome, backupPath: this.adopt(answer, snapshot), host: answer.host };
  }

  /** Whether auth.json holds something that the fleet has not confirmed, as after Codex has refreshed it. */
  hasNews(): boolean {
    const { auth } = this.local.read();
    return auth !== undefined && this.local.originOf(auth) === 'own';
  }

  /** Removes auth.json if it is the fleet's, and says whether it was. */
  removeFleetCopy(): boolean {
    const { auth } = this.local.read();
    if (!auth || this.local.originOf(auth) === 'own') return false;
    this.local.remove();
    return true;
  }

  private adopt({ auth: fleetAuth, host }: AuthResponse, snapshot: Snapshot): string | undefined {
    if (!fleetAuth) {
      if (snapshot.auth) this.local.confirm(snapshot.auth, true);
      return undefined;
    }
    const backupPath = this.backUpUnlessHeld(snapshot, fleetAuth, host.secure);
    // A running Codex may have refreshed the file meanwhile. That login is newer, and the next sync offers it.
    if (this.local.hasChangedSince(snapshot)) return backupPath;
    this.local.write(fleetAuth);
    this.local.confirm(fleetAuth, snapshot.auth !== undefined && sameCredentials(snapshot.auth, fleetAuth));
    return backupPath;
  }

  private backUpUnlessHeld({ bytes, auth }: Snapshot, fleetAuth: AuthJson, secure: boolean): string | undefined {
    if (!bytes?.length) return undefined;
    if (!auth) return this.local.backUp(bytes);
    // On an insecure host, a refresh of the fleet's login that lost a race must not live on as a backup.
    const mustGo = !secure && this.local.hasMetFleet() && isSameAccount(auth, fleetAuth);
    return canOverwrite(auth, fleetAuth, mustGo ? 'fleet' : this.local.originOf(auth))
      ? undefined
      : this.local.backUp(bytes);
  }
}
