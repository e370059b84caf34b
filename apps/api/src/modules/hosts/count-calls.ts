import { groupBy } from '@codex-fleet/util/collections';
import { placeholdersFor } from '../../platform/database/dialect';
import type { BulkWork } from '../../platform/database/transaction';

export interface ReportedVersions {
  clientVersion: string;
  wrapperVersion: string;
}

interface Call extends ReportedVersions {
  hostId: number;
}

/** One statement for all the hosts that called equally often with the same versions, which is usually all of them. */
export const countCalls: BulkWork<Call, void> = async ({ manager }, calls) => {
  const now = Date.now();
  const byHost = new Map<number, Call & { count: number }>();
  for (const call of calls) byHost.set(call.hostId, { count: (byHost.get(call.hostId)?.count ?? 0) + 1, ...call });
  const alike = groupBy([...byHost.values()], (call) =>
    JSON.stringify([call.count, call.clientVersion, call.wrapperVersion]),
  );
  for (const group of alike.values()) {
    const ids = group.map(({ hostId }) => hostId);
    const [call] = group;
    await manager.query(
      `UPDATE hosts SET api_calls = api_calls + ?, client_version = ?, wrapper_version = ?, last_seen_at = ?, updated_at = ? WHERE id IN (${placeholdersFor(ids)})`,
      [call?.count, call?.clientVersion, call?.wrapperVersion, now, now, ...ids],
    );
  }
  return calls.map(() => undefined);
};
