import { type Location, nameOf } from './location';
import { failedTo } from './outage';
import type { Snapshot } from './snapshot';

async function takeSnapshot(location: Location): Promise<Snapshot> {
  try {
    if (typeof location === 'string') return (await import('./sqlite-snapshot')).sqliteSnapshot(location);
    return await (await import('./mysql-snapshot')).mysqlSnapshot(location);
  } catch (error) {
    throw failedTo(`read ${nameOf(location)}`, error);
  }
}

export async function inSnapshot<Result>(
  location: Location,
  work: (snapshot: Snapshot) => Promise<Result>,
): Promise<Result> {
  const snapshot = await takeSnapshot(location);
  try {
    return await work(snapshot);
  } finally {
    snapshot.close();
  }
}
