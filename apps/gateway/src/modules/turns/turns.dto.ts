import { toDto } from '@codex-fleet/backend/dto';
import { IsLine, IsMatching, IsOneOf, IsText, Optional } from '@codex-fleet/backend/fields';
import type { ListItemsQuery, ListTurnsQuery, SubmitTurnRequest, TurnInput } from '@codex-fleet/contracts/gateway';
import { objectOf } from '@codex-fleet/util/json';
import { IsListOf, IsNamed, PageDto, UUID } from '../../platform/http/inputs';
import { OverridesDto } from '../threads/threads.dto';

/** Codex's own limit. */
const MAX_TEXT_LENGTH = 1024 * 1024;

class InputDto {
  @IsNamed(['text', 'attachment', 'skill', 'memory']) type!: TurnInput['type'];
}

class TextDto extends InputDto {
  @IsText(MAX_TEXT_LENGTH) text!: string;
}

class AttachmentDto extends InputDto {
  @IsMatching('the ID that the upload gave', UUID) attachment_id!: string;
}

class SkillDto extends InputDto {
  @IsLine(200) name!: string;
}

const INPUT_DTOS = new Map<unknown, typeof InputDto>([
  ['text', TextDto],
  ['attachment', AttachmentDto],
  ['skill', SkillDto],
]);

const toInput = (entry: unknown, path: string) => toDto(INPUT_DTOS.get(objectOf(entry).type) ?? InputDto, entry, path);

export class SubmitTurnDto extends OverridesDto implements SubmitTurnRequest {
  @IsListOf('TurnInput', toInput, 'input') input!: TurnInput[];
  @Optional() @IsLine(200) idempotency_key?: string;
  @Optional() @IsOneOf(['default', 'plan']) mode?: 'default' | 'plan';
}

class HistoryDto extends PageDto {
  @Optional() @IsOneOf(['asc', 'desc']) sort_direction: 'asc' | 'desc' = 'asc';
}

export class ListTurnsDto extends HistoryDto implements ListTurnsQuery {
  @Optional() @IsOneOf(['none', 'summary', 'full']) items_view: 'none' | 'summary' | 'full' = 'summary';
}

export class ListItemsDto extends HistoryDto implements ListItemsQuery {
  @Optional() @IsLine(200) turn_id?: string;
}
