import type { Snapshot } from '../../platform/database/snapshot';
import type { SettingKey } from '../../platform/settings/settings.service';

export async function settingIn<Value>(snapshot: Snapshot, { name, fallback }: SettingKey<Value>): Promise<Value> {
  const [row] = await snapshot.query('SELECT value FROM settings WHERE name = ?', name);
  return row ? (JSON.parse(String(row.value)) as Value) : fallback;
}
