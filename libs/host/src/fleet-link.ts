import { type AuthJson, bearerTokenOf, hasExpired } from '@codex-fleet/codex';
import {
  API_DISABLED,
  type ClientIdentity,
  KEY_REVOKED,
  type SyncedLogin,
  type SyncPurpose,
  type SyncRequest,
  type SyncResponse,
  type WrapperSettings,
} from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { type ConfigHost } from './documents/config-sync';
import { DocumentSync } from './documents/document-sync';
import { FleetClient, FleetRefused, FleetUnavailable } from './fleet/fleet-client';
import { type LastKnownStatus, restoreStatus, statusFromSync } from './fleet/last-known-status';
import type { Network } from './fleet/network';
import { LocalLogin } from './login/local-login';
import { outlastsFleetToken } from './login/login-rules';
import { LoginSync } from './login/login-sync';
import { attempt, type Notify } from './machine/notify';
import { StateFile } from './machine/state-file';
import { CachedPrices } from './usage/cached-prices';
import { Receipts } from './usage/receipts';

/** Someone is waiting, and Codex can start on the token that is here. */
const BRIEF_MS = 3000;
/** Longer than the fleet itself waits for a refresh. */
const PATIENT_MS = 15_000;
/** So that a wrong clock cannot keep a host away for long. */
const LONGEST_BACK_OFF_MS = 5 * 60_000;

export interface LinkOptions extends ConfigHost {
  settings: WrapperSettings;
  network: Network;
  codexHome: string;
  identity: () => ClientIdentity;
  notify: Notify;
}

interface SyncOptions {
  /** A running Codex may hold a login of its own in memory, which is then left with it. */
  isCodexRunning?: boolean;
  needsNoLogin?: boolean;
  /** OpenAI has rejected the token that is here. */
  isRejected?: boolean;
}

const isUsable = (auth: AuthJson | undefined): boolean =>
  auth !== undefined && bearerTokenOf(auth) !== undefined && !hasExpired(auth, Date.now());

/** A host's side of `/sync`: one request, and then the files in `CODEX_HOME` that follow from it. */
export class FleetLink {
  readonly client: FleetClient;
  readonly login: LocalLogin;
  readonly documents: DocumentSync;
  status: LastKnownStatus;
  private handledRefusal?: FleetRefused;
  private readonly loginSync: LoginSync;
  private readonly statusFile: StateFile;
  private readonly receipts: Receipts;
  private readonly prices: CachedPrices;

  constructor(private readonly options: LinkOptions) {
    const { settings, network, codexHome, notify } = options;
    this.client = new FleetClient({ ...settings, ...network });
    this.login = new LocalLogin(codexHome, settings.installationId);
    this.loginSync = new LoginSync(
      this.login,
      notify,
      async (offer) => (await this.ask({ purpose: 'renewal', offer })).login,
    );
    this.documents = new DocumentSync(codexHome, settings.installationId, notify, options);
    this.receipts = new Receipts(codexHome);
    this.prices = new CachedPrices(codexHome);
    this.statusFile = new StateFile(codexHome, 'standing');
    const saved = this.statusFile.read();
    this.status = restoreStatus(saved.key === this.keyId ? saved : {}, settings);
  }

  async sync(
    purpose: SyncPurpose,
    { isCodexRunning = false, needsNoLogin = false, isRejected }: SyncOptions = {},
  ): Promise<SyncResponse> {
    const snapshot = this.login.read();
    const canDoWithout = needsNoLogin || (purpose === 'launch' && isUsable(snapshot.auth));
    const answer = await this.exchange(purpose, snapshot.auth, canDoWithout, isRejected, needsNoLogin || undefined);
    return { ...answer, login: await this.loginSync.reconcile(snapshot, answer, isCodexRunning, canDoWithout) };
  }

  /** For a program that keeps the login in memory. It syncs the documents, and leaves auth.json alone. */
  syncInMemory(purpose: SyncPurpose, auth: AuthJson | undefined, isRejected?: boolean): Promise<SyncResponse> {
    return this.exchange(purpose, auth, purpose === 'launch' && isUsable(auth), isRejected);
  }

  /** Asks, and writes no login and no document. */
  fetchStatus(): Promise<SyncResponse> {
    return this.exchange('renewal', this.login.read().auth, false);
  }

  /** Makes this the fleet's login, whatever it has now. */
  async replaceLogin(offer: AuthJson): Promise<SyncedLogin> {
    return (await this.ask({ purpose: 'renewal', offer, replace: true })).login;
  }

  /** For one who has heard so by other means than a sync. */
  noteTimeLimited(): Promise<void> {
    return this.saveStatus({ ...this.status, secure: false, killSwitch: false });
  }

  /** For the refusal of a call other than a sync. */
  async noteRefusal(error: unknown): Promise<void> {
    // A revocation that is only remembered must not remove the login of a later enrolment.
    if (error instanceof FleetRefused && error !== this.handledRefusal)
      await this.handleRefusal((this.handledRefusal = error));
  }

  /** By this host's clock, for when the fleet cannot be asked. */
  hasUsableLogin(): boolean {
    return isUsable(this.login.read().auth);
  }

  /** What was said to one registration of the host does not hold for the next. */
  private get keyId(): string {
    return sha256(this.options.settings.apiKey).slice(0, 8);
  }

  private async exchange(
    purpose: SyncPurpose,
    auth: AuthJson | undefined,
    isBrief: boolean,
    rejected?: boolean,
    needs_no_login?: boolean,
  ): Promise<SyncResponse> {
    const held =
      purpose === 'renewal'
        ? {}
        : { ...this.documents.localHashes(), usage_ids: this.receipts.latest(), prices_sha256: this.prices.hash() };
    const request = { purpose, auth_digest: sha256(JSON.stringify(auth ?? {})), rejected, needs_no_login, ...held };
    const answer = await this.ask(request, isBrief ? BRIEF_MS : PATIENT_MS);
    if (answer.usage_missing)
      await attempt(
        this.options.notify,
        "The fleet has lost some of this host's usage, and cdx could not arrange to send it again",
        () => this.receipts.noteLoss(),
      );
    const { prices } = answer;
    if (prices) await attempt(this.options.notify, 'cdx may not know what a run costs', () => this.prices.save(prices));
    if (answer.documents) await this.documents.apply(answer.documents);
    return auth && outlastsFleetToken(auth, answer)
      ? { ...answer, login: { ...answer.login, auth: undefined } }
      : answer;
  }

  private async ask(request: SyncRequest, timeoutMs = PATIENT_MS): Promise<SyncResponse> {
    const { settings, identity } = this.options;
    const pause = Math.ceil((this.status.backOffUntil - Date.now()) / 1000);
    if (pause > 0 && pause * 1000 <= LONGEST_BACK_OFF_MS)
      throw new FleetUnavailable(`The fleet at ${settings.baseUrl} has asked for a pause of ${pause} s`, pause * 1000);
    try {
      const answer = await this.client.sync(
        { ...identity(), installation_id: settings.installationId, server_url: settings.baseUrl, ...request },
        timeoutMs,
      );
      await this.saveStatus(statusFromSync(answer));
      return answer;
    } catch (error) {
      await this.noteRefusal(error);
      throw error;
    }
  }

  private async handleRefusal({ status, message, code, retryAfterMs = 0 }: FleetRefused): Promise<void> {
    const { notify } = this.options;
    const backOffUntil = status === 429 ? Date.now() + Math.min(retryAfterMs, LONGEST_BACK_OFF_MS) : 0;
    // A host that was made time-limited since its last sync learns of it only this way.
    const secure = this.status.secure && code !== 'insecure_api_disabled';
    await this.saveStatus({ ...this.status, secure, killSwitch: message === API_DISABLED, backOffUntil });
    // Never on a bare "Invalid API key": a server that has lost its data knows no keys, and this copy may be the last.
    if (code !== KEY_REVOKED) return;
    await attempt(notify, "The fleet's login stays on this host", () => {
      if (this.login.removeFleetCopy()) notify("Removed the fleet's login from this host.");
    });
  }

  private async saveStatus(status: LastKnownStatus): Promise<void> {
    this.status = status;
    await attempt(
      this.options.notify,
      "cdx could not save the fleet's policy, which it needs when the fleet is out of reach",
      () => this.statusFile.write({ key: this.keyId, ...status }),
    );
  }
}
