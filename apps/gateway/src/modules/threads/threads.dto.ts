import { Coerce } from '@codex-fleet/backend/dto';
import { IsFlag, IsInteger, IsLine, IsMatching, IsOneOf, IsText, MustBe, Optional } from '@codex-fleet/backend/fields';
import type {
  ConfigValues,
  CreateThreadRequest,
  ForkThreadRequest,
  GitMetadata,
  ListThreadsQuery,
  ResumeThreadRequest,
  RollbackThreadRequest,
  SearchThreadsQuery,
  SetGoalRequest,
  UpdateMetadataRequest,
} from '@codex-fleet/contracts/gateway';
import type { ThreadGoalStatus, ThreadSourceKind } from '@codex-fleet/protocol';
import { isJsonObject } from '@codex-fleet/util/json';
import { IsCommaList, IsNamed, IsPath, PageDto, UUID } from '../../platform/http/inputs';
import { checkOverrides } from '../settings/writable-keys';

const SOURCE_KINDS: ThreadSourceKind[] = [
  'cli',
  'vscode',
  'exec',
  'appServer',
  'subAgent',
  'subAgentReview',
  'subAgentCompact',
  'subAgentThreadSpawn',
  'subAgentOther',
  'unknown',
];
const GOAL_STATUSES: ThreadGoalStatus[] = ['active', 'paused', 'blocked', 'usageLimited', 'budgetLimited', 'complete'];

const isGitMetadata = (value: unknown) =>
  isJsonObject(value) &&
  Object.entries(value).every(
    ([key, field]) =>
      ['sha', 'branch', 'origin_url'].includes(key) &&
      (field === null || (typeof field === 'string' && field.length <= 2048)),
  );

export class OverridesDto implements ResumeThreadRequest {
  @Optional()
  @Coerce((value) => (isJsonObject(value) ? checkOverrides(value) : value))
  @MustBe('an object of values by config key', isJsonObject, { type: Object })
  config_overrides: ConfigValues = {};
}

export class CreateThreadDto extends OverridesDto implements CreateThreadRequest {
  @Optional() @IsPath() cwd?: string;
  @Optional() @IsLine(200) model?: string;
}

export class ListThreadsDto extends PageDto implements ListThreadsQuery {
  @Optional() @IsOneOf(['created_at', 'updated_at', 'recency_at']) sort_key?: ListThreadsQuery['sort_key'];
  @Optional() @IsOneOf(['asc', 'desc']) sort_direction?: 'asc' | 'desc';
  @Optional() @IsFlag() archived?: boolean;
  @Optional() @IsPath() cwd?: string;
  @Optional() @IsLine(1000) search_term?: string;
  @Optional() @IsMatching('a thread ID', UUID) parent_thread_id?: string;
  @Optional() @IsCommaList() model_providers?: string[];
  @Optional() @IsCommaList(SOURCE_KINDS) source_kinds?: ThreadSourceKind[];
}

export class SearchThreadsDto extends PageDto implements SearchThreadsQuery {
  @IsLine(1000) search_term!: string;
  @Optional() @IsFlag() archived?: boolean;
}

export class ForkThreadDto implements ForkThreadRequest {
  @Optional() @IsLine(200) turn_id?: string;
}

export class RollbackThreadDto implements RollbackThreadRequest {
  @IsLine(200) turn_id!: string;
}

export class UpdateMetadataDto implements UpdateMetadataRequest {
  @Optional() @IsLine(500) name?: string;
  @Optional()
  @MustBe('an object of sha, branch and origin_url, each null or at most 2048 characters', isGitMetadata, {
    type: Object,
  })
  git_info?: GitMetadata;
}

export class SetGoalDto implements SetGoalRequest {
  @Optional() @IsText(4000) objective?: string;
  @Optional() @IsNamed(GOAL_STATUSES) status?: ThreadGoalStatus;
  @Optional() @IsInteger(1) token_budget?: number;
}
