import { Injectable } from '@nestjs/common';
import type { BulkWork, Transaction } from '../../platform/database/transaction';
import { type SettingKey, SettingsService } from '../../platform/settings/settings.service';

const COUNT: SettingKey<number> = { name: 'host_changes', fallback: 0 };

/** Lets a server see, without reading any host, that one has been changed or removed on any server. */
@Injectable()
export class HostChanges {
  constructor(private readonly settings: SettingsService) {}

  note(tx: Transaction): void {
    tx.gather(this.countOnce, undefined);
  }

  count(): Promise<number> {
    return this.settings.get(COUNT);
  }

  private readonly countOnce: BulkWork<undefined, number> = async (tx) => [
    await this.settings.update(tx, COUNT, (count) => count + 1),
  ];
}
