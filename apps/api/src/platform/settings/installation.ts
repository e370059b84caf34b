import { randomUUID } from 'node:crypto';
import type { Config } from '../config/config';
import type { SettingKey, SettingsService } from './settings.service';

export const INSTALLATION_ID: SettingKey<string | null> = { name: 'installation_id', fallback: null };

/** Tells this fleet from another one at the same address. */
export class Installation {
  constructor(readonly id: string) {}
}

export async function loadInstallation(config: Config, settings: SettingsService): Promise<Installation> {
  const configured = config.env.INSTALLATION_ID;
  const saved = await settings.establish(INSTALLATION_ID, configured ?? randomUUID());
  return new Installation(configured ?? saved);
}
