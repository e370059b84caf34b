import { Injectable } from '@nestjs/common';
import type { Transaction } from '../database/transaction';
import { type SettingKey, SettingsService } from '../settings/settings.service';

export type HoldCause = 'import' | 'restore';

export const HOLD: SettingKey<HoldCause | null> = { name: 'refresh_hold', fallback: null };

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

  async set(tx: Transaction, cause: HoldCause | null): Promise<void> {
    await this.settings.update(tx, HOLD, () => cause);
  }
}
