import { type FindOptionsWhere, MoreThan } from 'typeorm';
import type { Database } from '../../platform/database/database';
import { UsageEntry } from './usage.entities';

/** Pages by id, so that an entry which changes meanwhile moves no other. */
export async function* entryPages(
  { reader }: Database,
  where: FindOptionsWhere<UsageEntry>,
  take: number,
): AsyncGenerator<UsageEntry[]> {
  for (let after = 0; ;) {
    const page = await reader.find(UsageEntry, {
      where: { ...where, id: MoreThan(after) },
      order: { id: 'ASC' },
      take,
    });
    const last = page.at(-1);
    if (!last) return;
    after = last.id;
    yield page;
  }
}
