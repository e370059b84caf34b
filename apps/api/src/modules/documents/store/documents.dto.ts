import { ApiError, invalidField } from '@codex-fleet/backend/api-error';
import { Coerce } from '@codex-fleet/backend/dto';
import {
  IsFlag,
  IsInteger,
  IsMatching,
  IsSha256,
  IsText,
  MustBe,
  Optional,
  trimmed,
} from '@codex-fleet/backend/fields';
import { MAX_DOCUMENT_LENGTH, NO_DOCUMENT, SLASH_COMMAND_NAME } from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { LimitQuery } from '../../../platform/http/queries';
import type { Revision } from './document.entities';

export const MAX_LABEL_LENGTH = 1000;

const IsFilename = () =>
  IsMatching('at most 255 letters, digits, dots, dashes and underscores, with no ".."', SLASH_COMMAND_NAME);

export class KnownHashDto {
  @Optional() @IsSha256() sha256?: string;
}

export class StoreAgentsDto extends KnownHashDto {
  @IsText(MAX_DOCUMENT_LENGTH) content!: string;
  @Optional() @IsSha256() base_sha256?: string;
}

export class RetrieveSlashCommandDto extends KnownHashDto {
  @IsFilename() filename!: string;
}

export class StoreSlashCommandDto extends RetrieveSlashCommandDto {
  @IsText(MAX_DOCUMENT_LENGTH) prompt!: string;
  @Optional() @IsSha256() base_sha256?: string;
  @Optional() @IsFlag() revive?: boolean;
  /** As `base_sha256`, but it covers the labels too. */
  @Optional() @IsSha256() version_sha256?: string;
  @Optional() @Coerce(trimmed) @IsText(MAX_LABEL_LENGTH) description?: string;
  @Optional() @Coerce(trimmed) @IsText(MAX_LABEL_LENGTH) argument_hint?: string;
}

/** Its hashes are those of the config that the admin was editing. */
export class ConfigDto extends KnownHashDto {
  @MustBe('an object', (value) => typeof value === 'object', { type: Object }) settings!: object;
  @Optional() @IsSha256() settings_sha256?: string;
}

export class RenderConfigDto extends ConfigDto {
  /** Shows the config with this host's overrides. */
  @Optional() @IsInteger(1) host_id?: number;
}

export class SlashCommandsQuery {
  @Optional() @IsFlag() include_retired = false;
}

export class HistoryQuery extends LimitQuery {
  /** The id of the last version on the page before. */
  @Optional() @IsInteger(1) before?: number;
}

/** A hash sent with new content guards against damage on the way. */
export function checkHash(content: string, claimed: string | undefined): void {
  if (claimed !== undefined && claimed !== sha256(content)) throw invalidField('sha256', 'does not match the content');
}

/** A refusal, if the document is neither the version that was edited nor already what is to be saved. */
export function conflictOf(current: Revision | null, content: string, base: string | undefined): ApiError | undefined {
  const present = current?.retired === false ? current.sha256 : NO_DOCUMENT;
  const isClear = base === undefined || [base, sha256(content)].includes(present);
  return isClear ? undefined : new ApiError(409, 'The fleet has another version of it');
}
