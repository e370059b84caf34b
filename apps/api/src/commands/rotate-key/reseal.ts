import type { Transaction } from '../../platform/database/transaction';
import type { SecretBox } from '../../platform/secrets/secret-box';
import { KEY_ID } from '../../platform/secrets/unlock';
import type { SettingsService } from '../../platform/settings/settings.service';
import { secretsIn } from '../shared/sealed-values';
import type { Progress } from '../shared/services';

/** Moves the whole database to another key. Resolves to the number of secrets. */
export async function reseal(
  tx: Transaction,
  settings: SettingsService,
  { former, next }: Record<'former' | 'next', SecretBox>,
  progress: Progress,
): Promise<number> {
  const { manager } = tx;
  await settings.update(tx, KEY_ID, () => next.keyId);
  const tables = manager.dataSource.entityMetadatas.map(({ tableName }) => tableName);
  let count = 0;
  for await (const secret of secretsIn({ tables, query: (sql, ...values) => manager.query(sql, values) }, former)) {
    const sealed = next.seal(secret.purpose, secret.text);
    await manager.query(`UPDATE ${secret.table} SET ${secret.column} = ? WHERE id = ?`, [sealed, secret.id]);
    progress('Encrypting anew', ++count);
  }
  return count;
}
