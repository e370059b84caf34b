import { fingerprintOf, ImportedItem } from '../../modules/imported/imported-item.entity';
import type { ImportRun } from './import-run';
import { reconcile } from './reconcile';

export interface Item<Value> {
  table: string;
  key: string;
  /** Undefined where the item does not exist, or is deleted. */
  there: Value | undefined;
  here: Value | undefined;
}

/** Brings one item that either server may change up to date, by calling `take` if the old server's should stand. */
export async function importItem<Value>(
  { tx: { manager }, summary }: ImportRun,
  { table, key, there, here }: Item<Value>,
  take: () => Promise<unknown>,
): Promise<ReturnType<typeof reconcile>> {
  const identity = { sourceTable: table, item: key };
  const before = (await manager.findOneBy(ImportedItem, identity))?.fingerprint;
  const fingerprint = fingerprintOf(there);
  const decision = reconcile({ there: fingerprint, here: fingerprintOf(here), before });
  if (decision === 'take') await take();
  if (decision !== 'same') summary.count(table, decision === 'keep' ? 'kept' : fingerprint ? 'imported' : 'removed');
  if (decision === 'keep' || fingerprint === before) return decision;
  await (fingerprint
    ? manager.upsert(ImportedItem, { ...identity, fingerprint }, ['sourceTable', 'item'])
    : manager.delete(ImportedItem, identity));
  return decision;
}
