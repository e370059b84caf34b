import { Injectable } from '@nestjs/common';
import type { Transaction } from '../../platform/database/transaction';
import { type SettingKey, SettingsService } from '../../platform/settings/settings.service';

export type HoldCause = 'import' | 'restore';

export const HOLD: SettingKey<HoldCause | null> = { name: 'refresh_hold', fallback: null };

/** Whether the login comes from a sign-in to this fleet, so that no other server can hold its successor. */
const IS_OWN: SettingKey<boolean> = { name: 'login_is_own', fallback: false };

/**
 * After an import or a restore the refresh token may be spent, or in use elsewhere, and sending it could end the
 * login. The hold is on the fleet and not on one token, because a host may bring a successor that is shared too.
 */
@Injectable()
export class RefreshHold {
  constructor(private readonly settings: SettingsService) {}

  cause(): Promise<HoldCause | null> {
    return this.settings.get(HOLD);
  }

  isOwnLogin(tx: Transaction): Promise<boolean> {
    return this.settings.within(tx, IS_OWN);
  }

  /** Someone has chosen a new login. An uploaded one may be a copy of another server's. */
  async endFor(tx: Transaction, choice: 'sign-in' | 'upload'): Promise<void> {
    await this.set(tx, null);
    await this.settings.update(tx, IS_OWN, () => choice === 'sign-in');
  }

  async set(tx: Transaction, cause: HoldCause | null): Promise<void> {
    await this.settings.update(tx, HOLD, () => cause);
  }
}
