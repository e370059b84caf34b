import { Aliases, Coerce } from '@codex-fleet/backend/dto';
import { IsClamped, IsInteger, IsMatching, IsText, MustBe, Optional, trimmed } from '@codex-fleet/backend/fields';
import { isJsonObject, type JsonObject } from '@codex-fleet/util/json';
import { applyDecorators } from '@nestjs/common';

export const MEMORY_LIMITS = { content: 32_000, metadata: 32_000, tags: 32, tagLength: 64, query: 2000, results: 100 };
const TAG = new RegExp(`^\\P{Cc}{1,${MEMORY_LIMITS.tagLength}}$`, 'u');

const IsMemoryId = () =>
  applyDecorators(
    Aliases('memory_id', 'key'),
    IsMatching('at most 128 letters, digits, dots, colons, dashes and underscores', /^[\w.:-]{1,128}$/),
  );

/** A list, or text with commas or spaces. Of tags that differ only in case, the first is kept. */
function toTags(value: unknown): unknown {
  const given: unknown = typeof value === 'string' ? value.split(/[\s,]+/) : value;
  if (!Array.isArray(given) || !given.every((tag) => typeof tag === 'string')) return given;
  const tags = new Map<string, string>();
  for (const tag of given.map((each) => each.trim()))
    if (tag && !tags.has(tag.toLowerCase())) tags.set(tag.toLowerCase(), tag);
  return [...tags.values()];
}

const IsTags = () =>
  applyDecorators(
    Optional(),
    Coerce(toTags),
    MustBe(
      `a list of at most ${MEMORY_LIMITS.tags} tags, each one line of at most ${MEMORY_LIMITS.tagLength} characters`,
      (value) =>
        Array.isArray(value) &&
        value.length <= MEMORY_LIMITS.tags &&
        value.every((tag) => typeof tag === 'string' && TAG.test(tag)),
      { type: [String] },
    ),
  );

export class MemoryIdDto {
  @IsMemoryId() id!: string;
}

export class StoreMemoryDto {
  @Optional() @IsMemoryId() id?: string;
  @Aliases('text') @Coerce(trimmed) @IsText(MEMORY_LIMITS.content) content!: string;
  @IsTags() tags: string[] = [];

  @Optional()
  @Coerce((value) => (Array.isArray(value) && value.length === 0 ? {} : value))
  @MustBe(
    `an object of at most ${MEMORY_LIMITS.metadata} characters as JSON`,
    (value) => isJsonObject(value) && JSON.stringify(value).length <= MEMORY_LIMITS.metadata,
    { type: Object },
  )
  metadata?: JsonObject;
}

class MemoryQuery {
  @Optional() @Aliases('q') @Coerce(trimmed) @IsText(MEMORY_LIMITS.query) query = '';
  @IsTags() tags: string[] = [];
}

export class SearchMemoriesDto extends MemoryQuery {
  @Optional() @IsClamped(1, MEMORY_LIMITS.results) limit = 20;
}

export class BrowseMemoriesQuery extends MemoryQuery {
  @Optional() @IsClamped(1, 200) limit = 50;
  @Optional() @IsInteger(0) host_id?: number;
}
