import type { JsonObject } from '@codex-fleet/util/json';
import { indexTerms } from './search-terms';

export const keyOf = (hostId: number, name: string) => ({ hostId, foldedName: name.toLowerCase() });

/** So that a tag is found by its whole text and never by a part of it. */
export const foldTags = (tags: string[]): string => `\n${tags.join('\n').toLowerCase()}\n`;

/** What a memory says, as it is stored and indexed. */
export const columnsOf = (content: string, metadata: JsonObject | undefined, tags: string[]) => ({
  content,
  metadata: metadata ? JSON.stringify(metadata) : null,
  tags: JSON.stringify(tags),
  foldedTags: foldTags(tags),
  terms: indexTerms([content, ...tags].join(' ')),
});
