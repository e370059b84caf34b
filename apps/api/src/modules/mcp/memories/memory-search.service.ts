import type { Memory, SearchMemoriesResponse } from '@codex-fleet/contracts';
import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { Database } from '../../../platform/database/database';
import { HostsService } from '../../hosts/hosts.service';
import type { BrowseMemoriesQuery, SearchMemoriesDto } from './memories.dto';
import { foldTags } from './memory-columns';
import { toMemory } from './memory-view';
import { MemoryEntity, type StoredMemory } from './memory.entity';
import { searchPhrases } from './search-terms';

/** MySQL reads this many of a host's memories sooner than all the fleet's that match a common word. */
const FEW = 3000;

type Search = Pick<SearchMemoriesDto, 'query' | 'tags' | 'limit'>;
type Condition = [sql: string, parameter: string | number];

const answer = ({ query, limit }: Search, matches: Memory[]): SearchMemoriesResponse => ({
  status: 'ok',
  query,
  limit,
  count: matches.length,
  matches,
});

@Injectable()
export class MemorySearchService {
  constructor(
    private readonly database: Database,
    private readonly hosts: HostsService,
  ) {}

  async search(hostId: number, search: Search): Promise<SearchMemoriesResponse> {
    const found = await this.find(search, hostId);
    return answer(
      search,
      found.map(({ memory, score }) => toMemory(memory, score)),
    );
  }

  /** An admin's search, across hosts. */
  async browse(search: BrowseMemoriesQuery): Promise<SearchMemoriesResponse> {
    const found = await this.find(search, search.host_id || undefined);
    const names = await this.hosts.namesOf(found.flatMap(({ memory }) => memory.hostId ?? []));
    const matches = found.map(({ memory, score }) => ({
      ...toMemory(memory, score),
      record_id: memory.id,
      host: names.get(memory.hostId ?? 0) ?? memory.parkedFor,
    }));
    return { ...answer(search, matches), host_id: search.host_id ?? null };
  }

  private async hasFew(hostId: number | undefined): Promise<boolean> {
    const sql = `SELECT 1 FROM memories WHERE host_id = ? LIMIT 1 OFFSET ${FEW}`;
    return hostId !== undefined && (await this.database.reader.query<unknown[]>(sql, [hostId])).length === 0;
  }

  /** The best matches first, or with no words to rank by, the newest. */
  private async find(
    { query, tags, limit }: Search,
    hostId: number | undefined,
  ): Promise<{ memory: StoredMemory; score: number | null }[]> {
    const phrases = searchPhrases(query);
    const conditions = tags.map((tag): Condition => ['INSTR(folded_tags, ?) > 0', foldTags([tag])]);
    if (hostId !== undefined) conditions.push(['host_id = ?', hostId]);
    // Symbols are in no index, so a query that has nothing else is looked for as it stands.
    if (query && phrases.length === 0) conditions.push(['INSTR(content, ?) > 0', query]);

    const source =
      phrases.length > 0
        ? this.database.matchMemories(phrases, await this.hasFew(hostId))
        : { sql: 'SELECT id, NULL AS score FROM memories WHERE 1 = 1', parameters: [] };
    const ranked = await this.database.reader.query<{ id: number; score: number | null }[]>(
      `${[source.sql, ...conditions.map(([sql]) => sql)].join(' AND ')} ORDER BY ${phrases.length > 0 ? 'score DESC, ' : ''}updated_at DESC, id DESC LIMIT ${limit}`,
      [...source.parameters, ...conditions.map(([, parameter]) => parameter)],
    );

    const memories = await this.database.reader.findBy(MemoryEntity, { id: In(ranked.map(({ id }) => id)) });
    return ranked.flatMap(({ id, score }) =>
      memories.filter((memory) => memory.id === id).map((memory) => ({ memory, score })),
    );
  }
}
