import {
  accessOnlyCopy,
  accountOf,
  type AuthJson,
  isSameAccount,
  refreshTokenOf,
  stampUndatedLogin,
} from '@codex-fleet/codex';
import type { SyncedLogin, SyncResponse } from '@codex-fleet/contracts';
import { rmSync } from 'node:fs';
import { FleetRefused, FleetUnavailable } from '../fleet/fleet-client';
import { backUp, writePrivately } from '../machine/files';
import type { Notify } from '../machine/notify';
import type { LocalLogin, Snapshot } from './local-login';
import { canOverwrite, sameCredentials, shouldOffer } from './login-rules';

const THREADS_ARE_HIDDEN =
  "Codex is now signed in to another account, so codex resume no longer lists your earlier threads. They are not lost: run cdx resume ID, with the id that ends a file's name under sessions/.";

/** Keeps auth.json and the fleet's login in step. It never destroys a login that the fleet does not hold. */
export class LoginSync {
  constructor(
    private readonly local: LocalLogin,
    private readonly notify: Notify,
    private readonly sendOffer: (auth: AuthJson) => Promise<SyncedLogin>,
  ) {}

  /** Acts on the fleet's answer about `snapshot`, and resolves to its last word. */
  async reconcile(
    snapshot: Snapshot,
    { login, host }: Pick<SyncResponse, 'login' | 'host'>,
    isCodexRunning: boolean,
    isQuick = false,
  ): Promise<SyncedLogin> {
    const { auth, bytes } = snapshot;
    const isBrokered = host.credential_mode === 'brokered';
    if (!auth || !bytes) {
      // Codex may be halfway through writing it.
      if (!(bytes && isCodexRunning)) this.adopt(login.auth, snapshot, false);
    } else if (login.status === 'valid') {
      this.local.confirm(auth, true);
    } else {
      const origin = this.local.originOf(auth);
      const isOffered = shouldOffer(auth, login.auth, origin);
      // The user has signed in within this Codex, which would refresh or revoke that login behind the fleet's back.
      if (isCodexRunning && origin === 'own' && (isBrokered || !isOffered)) return login;

      if (isOffered && isBrokered && refreshTokenOf(auth)) {
        // If the answer is lost the fleet may have taken it, so Codex must not find it here from now on.
        this.local.putInOutbox(auth, bytes);
        this.adopt(login.auth ?? accessOnlyCopy(auth), snapshot, true);
      } else {
        if (isOffered) login = await this.offer(auth, login);
        // On a time-limited host, a refresh of the fleet's login that lost a race must not live on as a backup.
        const mustGo = !host.secure && this.local.hasEverSynced() && isSameAccount(auth, login.auth ?? {});
        this.adopt(login.auth, snapshot, mustGo || login.offer === 'taken' || login.offer === 'held');
      }
    }
    // A check that has just failed may keep a launch waiting again.
    return isQuick && this.local.hasFailedOffer() ? login : this.emptyOutbox(login);
  }

  private async emptyOutbox(before: SyncedLogin): Promise<SyncedLogin> {
    let login = before;
    for (const { path, bytes, auth } of this.local.inOutbox()) {
      const snapshot = this.local.read();
      const answered = await this.offer(auth, login).catch((error: unknown) => {
        if (error instanceof FleetUnavailable && before.status !== 'missing') {
          this.local.noteFailedOffer();
          this.notify(
            `The login that was here waits in ${path}, and cdx offers it to the fleet again later: ${error.message}.`,
          );
          return undefined;
        }
        if (!(error instanceof FleetRefused && error.status === 422)) throw error;
        this.notify(`The fleet cannot take the login that was here: ${error.message}.`);
        return { ...before, offer: 'declined' as const };
      });
      if (!answered) break;
      login = answered;
      if (login.offer === 'declined' && login.status === 'missing') writePrivately(this.local.path, bytes);
      else if (login.offer === 'declined') this.save(bytes);
      if (!this.local.isUnconfirmed()) this.adopt(login.auth, snapshot, false);
      rmSync(path, { force: true });
    }
    return login;
  }

  private async offer(auth: AuthJson, before: SyncedLogin): Promise<SyncedLogin> {
    const login = await this.sendOffer(stampUndatedLogin(auth, new Date()));
    if (login.offer === 'taken' && before.status === 'missing')
      this.notify("The fleet had no login, so this host's is now the fleet's.");
    else if (login.offer === 'taken') this.notify("This host's login has replaced the fleet's, on every host.");
    else if (login.offer_reason) this.notify(`The fleet did not take this host's login. ${login.offer_reason}.`);
    return login;
  }

  /** @param isExpendable what is here needs no backup, whatever it is */
  private adopt(fleetAuth: AuthJson | undefined, snapshot: Snapshot, isExpendable: boolean): void {
    // A running Codex may have refreshed the file meanwhile. That login is newer, and the next sync offers it.
    if (!fleetAuth || this.local.hasChangedSince(snapshot)) return;
    const { auth, bytes } = snapshot;
    const isSafe = isExpendable || (auth && canOverwrite(auth, fleetAuth, this.local.originOf(auth)));
    if (bytes?.length && !isSafe) this.save(bytes);
    this.local.write(fleetAuth);
    if (auth && accountOf(auth) && accountOf(fleetAuth) && !isSameAccount(auth, fleetAuth))
      this.notify(THREADS_ARE_HIDDEN);
    this.local.confirm(fleetAuth, auth !== undefined && sameCredentials(auth, fleetAuth));
  }

  private save(bytes: Buffer): void {
    this.notify(
      `The fleet's login replaces the one that was here, which is saved as ${backUp(this.local.path, bytes)}`,
    );
  }
}
