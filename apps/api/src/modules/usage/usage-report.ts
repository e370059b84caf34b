import { invalidField } from '@codex-fleet/backend/api-error';
import { Coerce, toDto } from '@codex-fleet/backend/dto';
import { IsInteger, IsLine, IsMatching, MustBe, Optional, trimmed } from '@codex-fleet/backend/fields';
import { USAGE_LABEL, USAGE_LIMITS, type UsageEntryRequest } from '@codex-fleet/contracts';
import { recordOf } from '@codex-fleet/util/collections';
import { instantToMillis } from '@codex-fleet/util/instant';
import { objectOf } from '@codex-fleet/util/json';
import { applyDecorators } from '@nestjs/common';
import { EARLIEST_PLAUSIBLE, requireInstant } from '../../platform/http/require-instant';
import { cleanLine } from './clean-line';
import { type ReportedCounts, sumOfKnown, TOKEN_KINDS } from './sums';
import { AreUsageIds } from './usage-ids';

const Count = () => applyDecorators(Optional(), IsInteger(0, USAGE_LIMITS.tokensPerCount));
const Label = () =>
  applyDecorators(
    Optional(),
    IsMatching(`at most ${USAGE_LIMITS.labelLength} ASCII characters with no spaces`, USAGE_LABEL),
  );

class UsageEntryDto implements UsageEntryRequest {
  @Count() total?: number;
  @Count() input?: number;
  @Count() output?: number;
  @Count() cached?: number;
  @Count() cache_write?: number;
  @Count() reasoning?: number;
  @Label() id?: string;
  @Label() service_tier?: string;
  @Label() thread_id?: string;
  @Optional() @IsLine(USAGE_LIMITS.labelLength) model?: string;
  @Optional() @IsLine(64) occurred_at?: string;

  @Optional()
  @MustBe('text', (value) => typeof value === 'string')
  @Coerce((value) => (typeof value === 'string' ? trimmed(cleanLine(value)) : value))
  line?: string;
}

class EarlierDto {
  @AreUsageIds() usage_ids?: string[];
}

export function earlierIdsIn(body: unknown): string[] | undefined {
  const { usage_ids } = objectOf(body);
  return usage_ids === undefined ? undefined : toDto(EarlierDto, { usage_ids }).usage_ids;
}

export interface ReportedEntry extends ReportedCounts {
  id: string | null;
  model: string | null;
  serviceTier: string | null;
  threadId: string | null;
  line: string | null;
  occurredAt: number;
}

/** Reads one entry or a `usages` list. It is taken whole or not at all. */
export function parseUsageReport(body: unknown, now: number): ReportedEntry[] {
  const list = objectOf(body).usages ?? undefined;
  if (list === undefined) return [parseEntry(body, now)];
  if (!Array.isArray(list) || list.length === 0 || list.length > USAGE_LIMITS.entriesPerRequest) {
    throw invalidField('usages', `must be a list of 1 to ${USAGE_LIMITS.entriesPerRequest} entries`);
  }
  return list.map((entry, index) => parseEntry(entry, now, `usages.${index}`));
}

function parseEntry(input: unknown, now: number, path?: string): ReportedEntry {
  const dto = toDto(UsageEntryDto, input, path);
  const field = (name: string) => (path ? `${path}.${name}` : name);
  const counts = recordOf(TOKEN_KINDS, (kind) => dto[kind] ?? null);

  if (dto.line === undefined && TOKEN_KINDS.every((kind) => counts[kind] === null)) {
    throw invalidField(path ?? 'body', 'needs a token count or a line');
  }
  if ((counts.cache_write ?? 0) > (counts.input ?? 0)) {
    throw invalidField(field('cache_write'), 'is part of input, so it cannot be larger');
  }
  return {
    id: dto.id ?? null,
    ...counts,
    total: counts.total ?? sumOfKnown([counts.input, counts.output]),
    model: dto.model ?? null,
    serviceTier: dto.service_tier ?? null,
    threadId: dto.thread_id ?? null,
    line: dto.line ?? null,
    occurredAt: dto.occurred_at === undefined ? now : occurredAt(field('occurred_at'), dto.occurred_at, now),
  };
}

/** The tokens are real even when the host's clock is not, so an impossible time becomes the present. */
function occurredAt(field: string, text: string, now: number): number {
  const instant = requireInstant(field, text);
  return instant < EARLIEST_PLAUSIBLE ? now : Math.min(instantToMillis(instant), now);
}
