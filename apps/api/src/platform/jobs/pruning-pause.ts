import { DAY, isWithin } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import type { Transaction } from '../database/transaction';
import { type SettingKey, SettingsService } from '../settings/settings.service';

const BEGAN_AT: SettingKey<number | null> = { name: 'pruning_paused_at', fallback: null };

/** After an import or a restore all data looks old, so for a day nothing is removed for its age. */
@Injectable()
export class PruningPause {
  constructor(private readonly settings: SettingsService) {}

  async isOn(): Promise<boolean> {
    const beganAt = await this.settings.get(BEGAN_AT);
    return beganAt !== null && isWithin(beganAt, DAY, Date.now());
  }

  async begin(tx: Transaction): Promise<void> {
    await this.settings.update(tx, BEGAN_AT, () => Date.now());
  }
}
