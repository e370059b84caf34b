import { ApiError } from '@codex-fleet/backend/api-error';
import type { LoginHistoryResponse, LoginInfo, LoginStatusResponse } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import { PolicyService } from '../policy/policy.service';
import { LoginProvider } from '../runner/login-provider';
import { RunnerService } from '../runner/runner.service';
import { datedAt } from '../vault/canonicalize';
import { LoginVault } from '../vault/login-vault';
import { RefreshHold } from '../vault/refresh-hold';
import { type StoredLogin, toLoginInfo } from '../vault/stored-login';
import { TokenLedger } from '../vault/token-ledger';
import { TokenOwners } from '../vault/token-owners';
import { CredentialModes } from './credential-modes';
import { LoginIntake } from './login-intake';

const NOT_RESTORED = {
  spent: "That login's refresh token has been spent or refused, and sending it again could end the current one too",
  'access only': "That login has no refresh token, so it cannot replace the fleet's",
};

@Injectable()
export class AdminLoginService {
  constructor(
    private readonly database: Database,
    private readonly vault: LoginVault,
    private readonly ledger: TokenLedger,
    private readonly owners: TokenOwners,
    private readonly hold: RefreshHold,
    private readonly audit: AuditService,
    private readonly intake: LoginIntake,
    private readonly logins: LoginProvider,
    private readonly modes: CredentialModes,
    private readonly policy: PolicyService,
    private readonly runner: RunnerService,
  ) {}

  async status(): Promise<LoginStatusResponse> {
    const { login, health } = await this.logins.peek();
    return {
      ...health,
      login: login ? await this.describe(login) : null,
      runner_enabled: this.runner.enabled,
      refuse_shared: (await this.policy.get()).refuse_shared,
      shared_hosts: await this.modes.sharedHosts(),
    };
  }

  async history(): Promise<LoginHistoryResponse> {
    const logins = (await this.vault.history()).map(async (login, index) => {
      const record = await this.ledger.find(this.database.reader, login.refreshTokenHash ?? '');
      const state = record?.state ?? 'failed';
      const spent = state === 'spent' || state === 'dead';
      return { ...(await this.describe(login)), current: index === 0, in_doubt: !spent && state !== 'failed', spent };
    });
    return { logins: await Promise.all(logins) };
  }

  async confirm(): Promise<LoginStatusResponse> {
    await this.database.write((tx) => {
      this.audit.record(tx, 'admin.login.confirm', null);
      return this.hold.set(tx, null);
    });
    return this.status();
  }

  async restore(id: number): Promise<LoginStatusResponse> {
    const earlier = (await this.vault.history()).find((login) => login.id === id);
    if (!earlier) throw new ApiError(404, 'Login not found');
    const chosen = this.vault.prepare(datedAt(earlier, Date.now()).auth);
    const { objection } = await this.database.write((tx) =>
      this.intake.fromAdmin(tx, chosen, { source: 'restore' }, 'chosen'),
    );
    if (objection) throw new ApiError(409, NOT_RESTORED[objection]);
    return this.status();
  }

  private async describe(login: StoredLogin): Promise<LoginInfo> {
    return { ...toLoginInfo(login), ...(await this.owners.known(login.auth)) };
  }
}
