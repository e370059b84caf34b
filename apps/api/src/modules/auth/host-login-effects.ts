import { type AuthJson, credentialFingerprint, isSameAccount } from '@codex-fleet/codex';
import { nameOfLogin } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import type { Transaction } from '../../platform/database/transaction';
import { AlertsService } from '../alerts/alerts.service';
import { type Host, modeOf } from '../hosts/host.entity';
import { mayBeRefreshOf } from '../vault/compare-logins';
import { LoginVault } from '../vault/login-vault';
import { type StoredLogin, toLoginInfo } from '../vault/stored-login';
import { isSupersededBy, TokenLedger } from '../vault/token-ledger';

/** What follows when a host brings a login: doubt about the token that it may come from, and an alert. */
@Injectable()
export class HostLoginEffects {
  constructor(
    private readonly vault: LoginVault,
    private readonly ledger: TokenLedger,
    private readonly alerts: AlertsService,
  ) {}

  /** Any host may have had the earlier login: from us, from an older wrapper, or as the file that an admin uploaded. */
  async markSuperseded(
    tx: Transaction,
    earlier: StoredLogin | undefined,
    brought: AuthJson,
    host: Host,
  ): Promise<void> {
    if (!earlier?.refreshTokenHash || !mayBeRefreshOf(brought, earlier.auth)) return;
    await this.ledger.noteSuperseded(tx, earlier.refreshTokenHash, brought, modeOf(host) === 'shared');
  }

  /** A login that could not be checked stays on its host, and meanwhile the fleet must not send a token that it may have spent. */
  async noteUnchecked(tx: Transaction, brought: AuthJson, host: Host): Promise<void> {
    await this.markSuperseded(tx, await this.vault.lock(tx), brought, host);
  }

  /** OpenAI rejects what the host brought, so it is no successor of a login that works. */
  async noteRejected(tx: Transaction, { refreshTokenHash = '' }: StoredLogin, brought: AuthJson): Promise<void> {
    if (isSupersededBy(await this.ledger.find(tx.manager, refreshTokenHash), brought))
      await this.ledger.clear(tx, refreshTokenHash);
  }

  async announce(tx: Transaction, before: StoredLogin, login: StoredLogin, host: Host): Promise<void> {
    if (credentialFingerprint(before.auth) === credentialFingerprint(login.auth)) return;
    const whose = nameOfLogin(toLoginInfo(login));
    await this.alerts.raise(tx, {
      // Alerts are capped by subject, and routine ones must not crowd out one about another host or another account.
      subject: `${isSameAccount(before.auth, login.auth) ? 'login' : 'account'} from host ${host.id}`,
      occasion: login.digest,
      event: 'login.replaced',
      message: `${host.fqdn} has replaced the fleet's login with ${whose}. If that is a surprise, remove the host and sign in again.`,
      details: { host_id: host.id, fqdn: host.fqdn, digest: login.digest },
    });
  }
}
